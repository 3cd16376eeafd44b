"""Problems whose sets of unifiers are known."""

import pytest

from tests.algebra.theories import THEORIES, Theory

FINITE = [
    ("overloading", "g(X, Y)", "P:A", 1),
    ("overloading", "g(X, Y)", "E", 1),
    ("overloading", "g(f(X), Y)", "P:A", 0),
    ("overloading", "P:A", "Q:B", 1),
    ("overloading", "X", "f(X)", 0),
    ("comm", "X + Y", "a + b", 2),
    ("comm", "X + X", "Y + a", 1),
    ("ac", "X + Y", "Z + W", 7),
    ("ac", "X + X + Y + a", "b + b + Z", 4),
    ("ac", "X + Y", "a + a + b", 4),
    ("ac", "E + F", "a + b + X", 0),
    ("ac", "X + a", "X + b", 0),
    ("ac", "X + X", "E + F + Y", 3),
    ("ac_levels", "P:Bag", "X + Y + a", 1),
    ("ac_identity", "X + Y", "a", 2),
    ("assoc", "X ; Y ; Z", "a ; b ; a ; b", 3),
    ("assoc", "X ; Y", "Z ; W", 3),
    ("assoc", "X ; X", "a ; b ; a ; b", 1),
    ("assoc", "X ; X", "Y ; a ; Z", 4),
    ("assoc", "a ; X", "X ; b", 0),
    ("assoc", "a ; b ; X", "X ; a ; a", 0),
    ("assoc", "X ; a ; Y", "Y ; X", 0),
    ("assoc_identity", "X ; a ; Y", "a ; b", 1),
    ("xor", "X * Y", "Z * W", 1),
    ("xor", "X * a", "Y * f(Y)", 1),
    ("xor", "X * f(X)", "0", 0),
    ("xor", "X * f(X * Y)", "0", 1),
    ("xor", "X", "f(X * Y)", 1),
    ("xor", "X * f(X)", "f(a) * a", 1),
    ("xor", "X * f(Y)", "Y * f(X)", 1),
    ("xor", "E * F", "a * b", 2),
    ("xor", "E * F", "0", 1),
    ("xor", "E", "X * f(Y)", 1),
    ("xor", "E", "f(X) * f(a) * b", 1),
    ("xor_levels", "K:Key", "X * a", 1),
    ("xor_levels", "K:Key", "t * f(X) * f(a)", 1),
    ("xor_levels", "K:Key", "t * a", 0),
    ("xor_levels", "K:Key * X", "k(X) * a", 1),
    ("xor_levels", "K:Key * X", "f(X)", 0),
    ("xor_levels", "K:Key * X * f(X)", "f(k(a))", 1),
    ("xor_levels", "T:Tag * U:Tag", "t", 2),
    ("homomorphism", "h(X, a)", "Y ; Z", 1),
    ("homomorphism", "h(X, Y)", "h(a, b) ; h(b, b)", 1),
    ("homomorphism", "h(X, Y)", "h(a, a) ; h(b, b)", 0),
    ("homomorphism", "h(X, a)", "X ; Y", 0),
    ("homomorphism", "h(X, a) ; h(Y, a)", "(Y ; Z) ; (X ; W)", 0),
    ("homomorphism", "h(X, Y)", "h(a, X) ; Z", 1),
    ("homomorphism", "h(E, a)", "X ; Y", 0),
    ("diffie_hellman", "exp(exp(g, E), F)", "exp(g, a + b)", 2),
]


def answers(theory, left, right):
    [found] = theory.ask("answers(unify_modulo(S, T, _), Count, Cuts)", S=left, T=right)
    return found["Count"], [cut.name for cut in found["Cuts"]]


@pytest.mark.parametrize(("name", "left", "right", "count"), FINITE)
def test_the_number_of_unifiers_without_a_cut(name, left, right, count):
    assert answers(THEORIES[name], left, right) == (count, [])
    assert answers(THEORIES[name], right, left) == (count, [])


@pytest.mark.parametrize(
    ("left", "right"),
    [("a ; X", "X ; a"), ("X ; Y", "Y ; X"), ("X ; X ; Y", "Y ; Z ; Z")],
)
def test_an_infinite_set_is_cut_and_says_so(left, right):
    count, cuts = answers(THEORIES["assoc"], left, right)
    assert count > 0
    assert cuts == ["associativity"]


def test_a_redundant_rank_gives_no_second_answer():
    theory = Theory(
        "sort A . subsorts Elt < A < Msg . op g : Msg -> Msg . op g : A -> A . op g : Elt -> Elt ."
    )
    assert answers(theory, "g(X)", "P:A") == (1, [])


def test_a_homomorphism_is_a_pair_where_the_sort_demands_one():
    theory = Theory(
        "sort Pair . subsort Pair < Msg . op _;_ : Msg Msg -> Pair . op h : Msg -> Msg .",
        ("h(X ; Y) = h(X) ; h(Y)",),
    )
    assert answers(theory, "P:Pair", "h(X)") == (1, [])
    assert answers(theory, "P:Pair", "h(a)") == (0, [])


@pytest.mark.parametrize(
    ("name", "pattern", "subject", "count"),
    [
        ("cipher", "e(X, X)", "e(Y, Z)", 0),
        ("cipher", "f(E)", "f(X)", 0),
        ("cipher", "f(X)", "f(f(X))", 0),
        ("ac", "X + Y", "Z + W", 2),
        ("ac", "X + a", "Z + W", 0),
        ("assoc", "X ; X", "Y ; a ; Y ; a", 1),
        ("xor", "X * a", "Y", 1),
        ("xor", "f(X)", "Y * Y * f(Z)", 1),
        ("xor_mixed_sort", "P:Wide * a * b", "Q:Wide * a * b", 1),
        ("xor_mixed_sort", "P:Wide * R:Wide", "Q:Wide * a", 2),
        ("homomorphism", "h(X, Y)", "h(Z, a) ; h(W, a)", 1),
        ("homomorphism", "X ; Y", "h(Z, a)", 0),
    ],
)
def test_matching_keeps_the_subject_fixed(name, pattern, subject, count):
    assert len(THEORIES[name].ask("match(P, S)", P=pattern, S=subject)) == count
