"""Recognising the built-in theories, and the checks of all others."""

import pytest

from tests.algebra.theories import BLOCKS, DISTRIBUTION, XOR, Theory, xor_laws
from tests.support.paths import CORPUS, needs_corpus
from tests.support.prolog import solutions
from unbraid.syntax.reader import read_file

G = "op g : Msg Msg -> Msg ."
GROUP = "op 0 : -> Msg . op _+_ : Msg Msg -> Msg [assoc comm] . op i : Msg -> Msg ."
PAIR = "op _;_ : Msg Msg -> Msg ."


def built_in(theory):
    found = theory.ask("operator(_, _, _Theory), compound(_Theory), functor(_Theory, Name, _)")
    return [solution["Name"] for solution in found]


def problems(theory):
    found = theory.ask("theory_problem(problem(Kind, Numbers, _))")
    return [(getattr(p["Kind"], "name", p["Kind"]), p["Numbers"]) for p in found]


@pytest.mark.parametrize(
    ("theory", "name"),
    [
        (Theory(XOR, ("X * X = 0", "0 * Y = Y")), "xor"),
        (Theory(XOR.replace("comm", "comm id: 0"), ("X * X = 0",)), "xor"),
        (Theory(f"{XOR} op z : -> Msg .", (*xor_laws(), "z * X = X", "z = 0")), "xor"),
        (Theory(PAIR, ("f(X ; Y) = f(X) ; f(Y)",)), "hom"),
        (Theory(f"{PAIR} {G}", ("g(Z, X ; Y) = g(Z, X) ; g(Z, Y)",)), "hom"),
        (Theory(BLOCKS, ("h(X, Z) ; h(Y, Z) = h(X ; Y, Z)",)), "hom"),
    ],
)
def test_a_built_in_theory_is_known_by_its_shape(theory, name):
    assert built_in(theory) == [name]
    assert problems(theory) == []


@pytest.mark.parametrize(
    "theory",
    [
        Theory(XOR, ("X * 0 = X", "E * E = 0")),
        Theory(XOR, ("X * 0 = X",)),
        Theory(XOR, (*xor_laws(), "a * b = 0")),
        Theory(BLOCKS, ("h(X ; Y, Z) = h(Y, Z) ; h(X, Z)",)),
        Theory(BLOCKS, ("h(X ; Y, E) = h(X, E) ; h(Y, E)",)),
        Theory(BLOCKS, (*DISTRIBUTION, "h(a, a) = b")),
    ],
)
def test_a_lookalike_is_left_to_rewriting(theory):
    assert built_in(theory) == []


@pytest.mark.parametrize(
    ("operators", "laws", "kind", "numbers"),
    [
        (G, ("g(X, a) = X", "g(X, f(Y)) = f(g(X, Y))"), "infinite_variants", [2]),
        (G, ("g(g(X, Y), Z) = g(X, g(Y, Z))",), "infinite_variants", [1]),
        (G, ("g(X, g(Y, Z)) = g(Y, g(X, Z))",), "nontermination", [1]),
        (G, ("f(X) = f(g(X, X))",), "nontermination", [1]),
        (G, ("f(X) = g(f(X), f(X))",), "nontermination", [1]),
        ("", ("a = b", "b = a"), "nontermination", [1]),
        (G, ("g(X, a) = a", "g(b, X) = b"), "not_confluent", [1, 2]),
        (GROUP, ("a + b = 0", "a + a = 0"), "not_confluent", [1]),
        ("op g : Msg -> Elt .", ("g(f(X)) = X",), "unsupported", [1]),
        ("op _;_ : Elt Msg -> Msg [assoc] .", (), "unsupported", []),
        ("op _;_ : Msg Msg -> Elt [assoc id: a] .", (), "unsupported", []),
        ("op _;_ : Msg Msg -> Msg [assoc id: a] .", ("a = b",), "unsupported", []),
    ],
)
def test_a_faulty_theory_is_named_and_nothing_hangs(operators, laws, kind, numbers):
    theory = Theory(operators, laws)
    found_kind, found_numbers = problems(theory)[0]
    assert found_kind == kind
    assert set(numbers) <= set(found_numbers)
    goal = "between(1, 10, _Seed), random_problem(_Seed, _S, _), once(variant(_S, _, _))"
    assert len(theory.ask(goal)) == 10


def test_a_critical_pair_comes_with_its_witness():
    theory = Theory(G, ("g(X, a) = a", "g(b, X) = b"))
    assert theory.ask("theory_problem(problem(_, _, T))") == [{"T": theory.term("g(b, a)")}]


def test_using_cut_variants_is_noted():
    theory = Theory(G, ("g(X, f(Y)) = f(g(X, Y))",))
    [found] = theory.ask("answers(variant(T, _, _), Count, Cuts)", T="g(a, X)")
    assert [cut.name for cut in found["Cuts"]] == ["variants"]


@pytest.mark.parametrize(
    "theory",
    [
        Theory(
            "ops blind unblind sign : Msg Msg -> Msg .",
            ("unblind(blind(X, Y), Y) = X", "unblind(sign(blind(X, Y), Z), Y) = sign(X, Z)"),
        ),
        Theory(
            f"{GROUP} ops exp pair times : Msg Msg -> Msg .",
            (
                "exp(exp(X, Y), Z) = exp(X, Y + Z)",
                "times(X, times(Y, Z)) = times(X + Y, Z)",
                "pair(times(X, Y), Z) = exp(pair(Y, Z), X)",
                "pair(Z, times(X, Y)) = exp(pair(Z, Y), X)",
            ),
        ),
        Theory(GROUP, ("X + X = X",)),
    ],
    ids=["blind signatures", "bilinear pairing", "sets"],
)
def test_a_textbook_theory_passes(theory):
    assert problems(theory) == []


def test_an_abelian_group_has_its_47_variants():
    laws = (
        "X + 0 = X",
        "X + i(X) = 0",
        "X + i(X) + Y = Y",
        "i(i(X)) = X",
        "i(0) = 0",
        "i(X) + i(Y) = i(X + Y)",
        "i(X + Y) + Y = i(X)",
        "i(i(X) + Y) = X + i(Y)",
        "i(X) + i(Y) + Z = i(X + Y) + Z",
        "i(X + Y) + Y + Z = i(X) + Z",
    )
    theory = Theory(GROUP, laws)
    assert problems(theory) == []
    assert theory.ask("answers(variant(T, _, _), N, Cuts)", T="X + Y") == [{"N": 47, "Cuts": []}]


@needs_corpus
def test_no_theory_of_the_corpus_is_rejected():
    files = [file for file in CORPUS.rglob("*.maude") if file.parent.name != "timed"]
    assert files
    assert [file.name for file in files if solutions(read_file(file), "theory_problem(_)")] == []
