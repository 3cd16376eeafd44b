"""Normal forms and variants."""

import pytest

from tests.algebra.theories import THEORIES, Theory

BAG = "op 0 : -> Msg . op _+_ : Msg Msg -> Msg [assoc comm] ."


@pytest.mark.parametrize(
    ("name", "term", "count"),
    [
        ("cipher", "f(X)", 1),
        ("cipher", "d(a, X)", 2),
        ("cipher", "d(a, e(a, X))", 1),
        ("cipher", "d(a, E)", 1),
        ("cipher", "e(f(d(a, X)), f(d(a, X)))", 2),
        ("scalar_multiples", "mul(X, Y)", 2),
        ("scalar_multiples", "mul(mul(mul(X, a), b), Y)", 2),
        ("diffie_hellman", "exp(B:Base, a)", 2),
        ("ac_identity", "X + Y + Z + a", 8),
        ("ac_identity", "X + E + F", 2),
        ("assoc_identity", "X ; a ; Y ; X", 4),
        ("xor", "X * Y * Z", 1),
        ("membership", "has(a, X)", 3),
    ],
)
def test_the_number_of_variants(name, term, count):
    [found] = THEORIES[name].ask("answers(variant(T, _, _), Count, Cuts)", T=term)
    assert found == {"Count": count, "Cuts": []}


def test_only_what_can_become_reducible_is_watched():
    theory = THEORIES["cipher"]
    first, second = theory.ask("variant(T, _, _Watch), length(_Watch, N)", T="e(d(a, X), b)")
    assert (first["N"], second["N"]) == (1, 1)
    [only] = theory.ask("variant(T, _, Watch)", T="d(X, f(Y))")
    assert only["Watch"] == []


@pytest.mark.parametrize(
    ("theory", "term", "normal"),
    [
        (THEORIES["xor_and_cipher"], "d(a * b * a, e(b * 0, f(a) * f(a)))", "0"),
        (THEORIES["homomorphism"], "h(h(a ; b, a), b)", "h(h(a, a), b) ; h(h(b, a), b)"),
        (THEORIES["homomorphism_and_decryption"], "d(h(a, b) ; h(b, b), b)", "a ; b"),
        (THEORIES["assoc_identity"], "0 ; (a ; 0) ; 0", "a"),
        (THEORIES["membership"], "has(b, b)", "a"),
        (Theory(BAG, ("a + b = 0",)), "b + f(a) + a", "0 + f(a)"),
        (Theory("op _;_ : Msg Msg -> Msg [assoc] .", ("a ; b = b",)), "a ; a ; b ; a", "b ; a"),
        (Theory("op g : Msg Msg -> Msg [comm] .", ("g(a, X) = X",)), "g(f(b), a)", "f(b)"),
    ],
)
def test_normal_forms(theory, term, normal):
    [found] = theory.ask("normalize(T, Normal)", T=term)
    assert found["Normal"] == theory.term(normal)


@pytest.mark.parametrize("name", THEORIES)
def test_a_normal_form_is_its_own(name):
    goal = "between(1, 200, Seed), random_ground(Seed, _T), normalize(_T, _N), normalize(_N, _M)"
    assert THEORIES[name].ask(rf"{goal}, _N \== _M") == []
