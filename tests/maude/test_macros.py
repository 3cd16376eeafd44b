"""Macros, and which equations and operators reach the model."""

import pytest

from tests.support.maude_text import errors_of, maude_text, read
from unbraid.report.notation import show_term

APPEND = """op _++_ : Msg Msg -> Msg .
            eq X ++ Y = X ; Y [owise] .
            eq (X ; Y) ++ Z = X ; (Y ++ Z) ."""


def sent(term, **parts):
    protocol = read(processes=f"+({term})", **parts)
    return show_term(protocol.roles[0].process[0].term, protocol)


def theory(protocol):
    return [" = ".join(show_term(t, protocol) for t in e[:2]) for e in protocol.equations]


def test_owise_comes_last_and_fires_on_a_variable():
    assert sent("(a ; b) ++ c", rest=APPEND) == "a ; b ; c"
    assert sent("X ++ c", rest=APPEND) == "X ; c"


def test_sorts_are_checked_after_expansion():
    assert sent("enc(same(k), a)", rest="op same : Msg -> Msg . eq same(X) = X .") == "enc(k, a)"


def test_matching_respects_sorts_and_repeated_variables():
    rest = "op f : Msg Msg -> Msg . eq f(A, X) = a . eq f(X, X) = b . eq f(X, Y) = c [owise] ."
    assert sent("f(b, k) ; f(k, k) ; f(k, a)", rest=rest) == "a ; b ; c"


@pytest.mark.parametrize(
    ("axioms", "left", "argument", "expected"),
    [
        ("comm", "k % X", "a % k", "a"),
        ("assoc", "X % k", "a % b % k", "a % b"),
        ("assoc comm", "k % X", "a % k % b", "a % b"),
        ("assoc id: c", "X % k", "k", "c"),
        ("assoc comm", "X % X", "a % b % b % a", "a % b"),
    ],
)
def test_matching_is_modulo_axioms(axioms, left, argument, expected):
    symbols = f"op _%_ : Msg Msg -> Msg [{axioms}] ."
    rest = f"op f : Msg -> Msg . eq f({left}) = X ."
    assert sent(f"f({argument})", symbols=symbols, rest=rest) == expected


def test_macros_may_stand_for_steps_strands_and_facts():
    protocol = read(
        strands="role(b) & role(c)",
        rest="""op hello : Name -> SMsgList-R . eq hello(A) = -(A), +(h(A)), nil .
                op twice : SMsgList-R -> SMsgList-R . var L : SMsgList-R . eq twice(L) = L ++ L .
                op role : Name -> Strand . eq role(A) = :: nil :: [ nil | twice(hello(A)) ++ nil ] .
                op both : -> IntruderKnowledge . eq both = a inI, b inI .
                eq ATTACK-STATE(0) = role(a) || both || nil || nil || nil .""",
    )
    direct = read(strands=":: nil :: [ nil | -(c), +(h(c)), -(c), +(h(c)), nil ]")
    assert protocol.roles[1].process == direct.roles[0].process
    assert len(protocol.goals[0].patterns[0].known) == 2
    assert protocol.signature == direct.signature


def test_a_macro_that_fits_nothing_is_an_error():
    (error,) = errors_of(maude_text(rest="op f : Msg -> Msg . eq f(a) = b .", processes="+(f(X))"))
    assert "no equation of the macro `f`" in error.message


def test_every_equation_of_the_algebraic_module_is_in_the_theory():
    algebra = """var X : Msg . eq dec(k, enc(k, X)) = X [nonexec] . eq [idle] : h(h(X)) = X ."""
    protocol = read(algebra=algebra, processes="+(h(h(a)))")
    assert theory(protocol) == ["dec(k, enc(k, X)) = X", "h(h(X)) = X"]
    assert sent("h(h(a))", algebra=algebra) == "h(h(a))"


def test_an_abbreviation_in_the_symbols_module_vanishes_from_the_theory_too():
    protocol = read(
        symbols="op seal : Msg -> Msg . eq seal(X:Msg) = enc(k, X:Msg) .",
        algebra="eq dec(k, seal(X:Msg)) = X:Msg [variant] .",
    )
    assert theory(protocol) == ["dec(k, enc(k, X)) = X"]
    assert "seal" not in protocol.signature.operators


def test_a_law_in_the_symbols_module_is_part_of_the_theory():
    protocol = read(symbols="eq dec(k, enc(k, X:Msg)) = X:Msg .", processes="-(X) . +(dec(k, X))")
    assert theory(protocol) == ["dec(k, enc(k, X)) = X"]


def test_identities_and_idempotence():
    protocol = read(
        symbols="""op _%_ : Msg Msg -> Msg [assoc id: k prec 9] .
                   op _<<_ : Msg Msg -> Msg [right id: h(k)] .
                   op _&_ : Msg Msg -> Msg [comm idem] ."""
    )
    assert show_term(protocol.signature.operators["_%_"].identity, protocol) == "k"
    assert theory(protocol) == ["X << h(k) = X", "X & X = X"]


def test_built_in_operators_appear_only_where_used():
    assert {"pair", "noMsg", "true"}.isdisjoint(read().signature.operators)
    assert "pair" in read(processes="+(pair(a, b))").signature.operators
