"""Mixfix terms: precedence, gathering, overloading, and printing them back."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.maude_text import errors_of, maude_text, read
from unbraid.model.diagnostics import SpecError
from unbraid.model.processes import Condition
from unbraid.model.sorts import kinds, least_sort
from unbraid.model.terms import App, Value, Var
from unbraid.report.notation import show_condition, show_term
from unbraid.syntax.reader import parse_term

NOTATION = read(
    symbols="""
    op _*_ : Msg Msg -> Msg [assoc comm] .
    op _^_ : Msg Msg -> Msg [prec 30] .
    op _-_ : Msg Msg -> Msg [prec 33 gather (E e)] .
    op _=>_ : Msg Msg -> Msg [prec 50 gather (e e)] .
    op _?_:_ : Msg Msg Msg -> Msg [prec 45] .
    op tick_ : Msg -> Msg .
    op loose_ : Msg -> Msg [prec 60] .
    op _! : Msg -> Msg .
    ops (<_,_>) ([_,_]) : Msg Msg -> Msg .
    op `{_`}_ : Msg Key -> Msg [prec 5] .
    op _[_] : Msg Msg -> Msg [prec 3] .
    op duo`(_`,_`) : Msg Msg -> Msg .
    op h : Key -> Key [ditto] .
    op h : Msg Msg -> Msg .
    sort Bag .
    op nil : -> Bag .
    op nil : -> Msg .
    op _;_ : Bag Bag -> Bag [prec 20 gather (E e)] .
    op bag : Bag -> Msg .
    """
)


def tree(term):
    """The term in prefix form, whatever its notation."""
    if not isinstance(term, App):
        return f"{term.name}:{term.sort}"
    name = term.op.split(" #")[0]
    return f"{name}({' '.join(map(tree, term.args))})" if term.args else name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a ; b ; c", "_;_(a _;_(b c))"),
        ("a - b - c", "_-_(_-_(a b) c)"),
        ("a ; b * c", "_;_(a _*_(b c))"),
        ("a * b ; c", "_*_(a _;_(b c))"),
        ("a ^ b ; c", "_;_(_^_(a b) c)"),
        ("a ^ b ^ c", "_^_(_^_(a b) c)"),
        ("tick a ; b", "_;_(tick_(a) b)"),
        ("tick (a ; b)", "tick_(_;_(a b))"),
        ("loose a ; b", "loose_(_;_(a b))"),
        ("a ; b !", "_;_(a _!(b))"),
        ("a ? b => c : a ; b", "_?_:_(a _=>_(b c) _;_(a b))"),
        ("< a ; b , [a, b] >", "<_,_>(_;_(a b) [_,_](a b))"),
        ("{a ; b} k ; c", "_;_({_}_(_;_(a b) k) c)"),
        ("a [b] [c]", "_[_](_[_](a b) c)"),
        ("duo(a, b)", "duo(a b)"),
        ("_;_(a, b)", "_;_(a b)"),
        ("_*_(a, b, c)", "_*_(a _*_(b c))"),
        ("h(h(a), b)", "h(h(a) b)"),
        ("#0:Msg ; r':Name", "_;_(#0:Msg r':Name)"),
        ("bag(nil ; nil ; nil)", "bag(_;_(_;_(nil nil) nil))"),
        ("a ; (nil).Msg", "_;_(a nil)"),
    ],
)
def test_reading(text, expected):
    assert tree(parse_term(NOTATION, text)) == expected


@pytest.mark.parametrize(
    "text", ["a => b => c", "a ; loose b", "a ;", "< a >", "bag(a)", "enc(a, b)", "(a).Bag", ""]
)
def test_no_reading(text):
    with pytest.raises(SpecError):
        parse_term(NOTATION, text)


def test_juxtaposition():
    protocol = read(symbols="op __ : Msg Msg -> Msg [assoc prec 20] .")
    assert tree(parse_term(protocol, "a h(b) (c ; a) ; b")) == "_;_(__(a __(h(b) _;_(c a))) b)"


def test_a_tuple_operator_shares_its_bracket_with_grouping():
    protocol = read(symbols="op `(_`,_`) : Msg Msg -> Msg .")
    assert tree(parse_term(protocol, "((a), (b, c))")) == "(_,_)(a (_,_)(b c))"
    deep = parse_term(protocol, "(" * 100 + "a" + ", b)" * 100)
    assert tree(deep).count("b") == 100


def test_an_ambiguous_term_is_a_warning():
    protocol = read(symbols="op _^_ : Msg Msg -> Msg .", processes="+(a ^ b ^ c)")
    assert ["ambiguous" in warning.message for warning in protocol.warnings] == [True]


def test_an_overloaded_term_has_its_least_sort():
    sorts = [least_sort(NOTATION.signature, parse_term(NOTATION, t)) for t in ("h(k)", "h(a)")]
    assert sorts == ["Key", "Msg"]
    assert least_sort(NOTATION.signature, App("enc", (App("a"), App("b")))) is None


def test_kinds_follow_subsorts():
    kind = kinds(NOTATION.signature)
    assert (kind["Name"], kind["Private"], kind["Bag"]) == ("Msg", "Msg", "Bag")


def test_a_kind_is_an_argument_sort_but_not_the_sort_of_a_message():
    symbols = "op f : [Msg] -> Msg . op g : Msg -> [Msg] . op p : Msg ~> Msg ."
    protocol = read(symbols=symbols, algebra="eq p(h(X:Msg)) = X:Msg .", processes="+(f(a))")
    operators = protocol.signature.operators
    assert protocol.equations == ()
    assert operators["f"].ranks == ((("Msg",), "Msg"),)
    assert "g" not in operators
    for term in ("f(g(a))", "p(a)"):
        (error,) = errors_of(maude_text(symbols=symbols, processes=f"+({term})"))
        assert "only the kind [Msg]" in error.message


@pytest.mark.parametrize(
    "text",
    ["a ; b ; c", "(a ; b) ; c", "a - b - c", "a - (b - c)", "a ^ b ; c", "a ; (b * c)"]
    + ["(a ^ b) ^ c", "tick a ; b !", "< a ; b, [a, b] >", "{a} k", "enc(k, a ; b)", "a * b * c"],
)
def test_terms_are_shown_as_written(text):
    assert show_term(parse_term(NOTATION, text), NOTATION) == text


def test_invented_values_are_marked():
    condition = Condition(Value("invented", "x1", "Msg"), Value("fresh", "r1", "Fresh"), False)
    assert show_condition(condition, NOTATION) == "#x1 ≠ r1"


def test_a_very_deep_term_can_be_shown():
    term = Var("X", "Msg")
    for _ in range(50_000):
        term = App("tick_", (term,))
    assert show_term(term, NOTATION).count("tick") == 50_000


def _applications(args):
    keys = ["_;_", "_^_", "_-_", "_=>_", "_?_:_", "tick_", "loose_", "_!", "<_,_>", "_[_]", "duo"]
    operators = NOTATION.signature.operators
    return st.one_of(
        st.tuples(*[args] * operators[key].arity).map(lambda a, key=key: App(key, a))
        for key in keys
    )


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.recursive(st.sampled_from([App("a"), App("k")]), _applications, max_leaves=8))
def test_a_shown_term_reads_back(term):
    assert parse_term(NOTATION, show_term(term, NOTATION)) == term
