"""What the native reader makes of each construct."""

import re

import pytest

import unbraid
from tests.support.braid_text import paths, paths_of, read, role
from tests.support.paths import ROOT
from unbraid.model.processes import HandOver, process_variables
from unbraid.model.spelling import DECLARATIONS, RESERVED, SYMBOL, WORD, quoted, quoted_infix
from unbraid.model.terms import App, Var
from unbraid.syntax.braid.includes import theories
from unbraid.syntax.reader import parse_term

A, B, I = App("a"), App("b"), App("i")  # noqa: E741
GRAMMAR = (ROOT / "py/unbraid/syntax/braid/grammar.lark").read_text(encoding="utf-8")
KEYWORDS = sorted(set(re.findall(r'"([a-z]+)"', GRAMMAR)))


@pytest.mark.parametrize(
    ("process", "expected"),
    [
        ("+a · -X", ["+(a), -(X)"]),
        ("+a.-X.+X.check X = a.", ["+(a), -(X), +(X), {X = a, 1}"]),
        ("+a . +b ? +i", ["{?,1}, +(a), +(b)", "{?,2}, +(i)"]),
        ("+a ? +b ? nil", ["{?,1}, +(a)", "{?,2}, {?,1}, +(b)", "{?,2}, {?,2}"]),
        ("-X . if X ≠ a then +a", ["-(X), {X ≠ a, 1}, +(a)", "-(X), {X = a, 2}"]),
        ("-X . if not X = a then +a", ["-(X), {X ≠ a, 1}, +(a)", "-(X), {X = a, 2}"]),
        (
            "-X . if X = a then +a else +b . +i",
            ["-(X), {X = a, 1}, +(a)", "-(X), {X ≠ a, 2}, +(b), +(i)"],
        ),
        (
            "-X . (if X = a then +a) . +i",
            ["-(X), {X = a, 1}, +(a), +(i)", "-(X), {X ≠ a, 2}, +(i)"],
        ),
        (
            "-X . if X = a or (X) = b then +a else +b",
            [
                "-(X), {X = a, 1}, +(a)",
                "-(X), {X ≠ a, 2}, {X = b, 1}, +(a)",
                "-(X), {X ≠ a, 2}, {X ≠ b, 2}, +(b)",
            ],
        ),
        (
            "-X . if not (X = a or X = b) then +a else +b",
            [
                "-(X), {X ≠ a, 1}, {X ≠ b, 1}, +(a)",
                "-(X), {X ≠ a, 1}, {X = b, 2}, +(b)",
                "-(X), {X = a, 2}, +(b)",
            ],
        ),
        ("-X . check X != a and X != b", ["-(X), {X ≠ a, 1}, {X ≠ b, 1}"]),
        ("-X . check X = a or X = b", ["-(X), {X ≠ a, 1}, {X = b, 1}", "-(X), {X = a, 2}"]),
        ("-X . let T = hash(X) . +(T ; T)", ["-(X), +(hash(X) ; hash(X))"]),
    ],
)
def test_processes(process, expected):
    assert paths(f"role R = {process}") == expected


def test_macros_and_processes_take_arguments():
    text = """
    role R = -Y . do reply(tag(Y))
    process reply(X) = +X . -(X ; Y)
    macro tag(Y) = hash(Y ; label)
    macro label = a
    """
    assert paths(text) == ["-(Y), +(hash(Y ; a)), -(hash(Y ; a) ; Y)"]


def test_sorts_are_inferred_from_arguments_or_written_at_any_use():
    protocol = read("var V: Key\nrole R = -(pk(A, X) ; N ; V ; r: Nonce) . -(N: Nonce)")
    sorts = {var.name: var.sort for var in process_variables(role(protocol).process)}
    assert sorts == {"A": "Name", "X": "Msg", "N": "Nonce", "V": "Key", "r": "Nonce"}


def test_a_fresh_value_is_an_owned_variable_under_a_hidden_function():
    protocol = read("role R = fresh K, L: Key . fresh Unused: Key . +K . +L")
    first, second = (step.term for step in role(protocol).process)
    assert role(protocol).fresh == (Var("K", "Fresh"), Var("L", "Fresh"))
    assert first.op == second.op
    assert protocol.signature.operators[first.op].hidden
    assert protocol.signature.operators[first.op].ranks == ((("Fresh",), "Key"),)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a ; b ; i", App("_;_", (A, App("_;_", (B, I))))),
        ("a - b - i", App("_-_", (App("_-_", (A, B)), I))),
        ("a - b ; i", App("_;_", (App("_-_", (A, B)), I))),
        ("a beats (b ; i)", App("_beats_", (A, App("_;_", (B, I))))),
        ("`_;_`(a, b)", App("_;_", (A, B))),
    ],
)
def test_infix_operators(text, expected):
    protocol = read("infix - : Msg, Msg -> Msg [left]\ninfix beats : Msg, Msg -> Msg")
    assert parse_term(protocol, text) == expected


def test_a_file_without_use_has_nothing_implicit():
    protocol = read("data sort D\nsort S < Private\nprivate const s: S\nrole R = +s", use="")
    assert [role.name for role in protocol.roles] == ["R"]
    assert list(protocol.signature.operators) == ["s"]
    assert protocol.signature.leq("S", "Msg")
    assert not protocol.signature.leq("D", "Msg")


def test_only_public_functions_give_the_intruder_a_rule():
    text = "const c: Msg\nfunction f: Msg, Fresh -> Msg\nprivate function g: Msg -> Msg"
    protocol = read(text, use="")
    rules = {r.name: (paths_of(protocol, r.process), len(r.fresh)) for r in protocol.roles}
    assert rules == {"c": (["+(c)"], 0), "f": (["-(X1), +(f(X1, X2))"], 1)}
    assert all(role.intruder for role in protocol.roles)


def test_enums_are_closed_and_public_unless_private():
    signature = read("enum Mode = on | off\nprivate enum Pin = p1 | p2").signature
    assert signature.closed == {"Mode", "Pin"}
    assert signature.leq("Mode", "Public")
    assert not signature.leq("Pin", "Public")


def test_declared_agents_are_honest():
    signature = read("const server: Name\nsort Bank < Name\nsort Spy < Dishonest").signature
    assert signature.operators["server"].ranks[0].result == "Honest"
    assert signature.leq("Bank", "Honest")
    assert not signature.leq("Spy", "Honest")


def test_overloads_and_axioms():
    text = """
    function f: Msg, Msg -> Msg [assoc, comm, identity a]
    function f: Key, Key -> Key
    function f: Msg -> Msg
    """
    operators = [op for op in read(text).signature.operators.values() if op.name == "f"]
    assert [(op.arity, len(op.ranks), op.assoc, op.identity) for op in operators] == [
        (2, 2, True, A),
        (1, 1, False, None),
    ]


def test_a_constant_does_not_capture_a_variable_of_a_theory():
    plain, with_constants = read(""), read("const A, K: Name\nmacro X = a")
    assert with_constants.equations == plain.equations
    assert role(with_constants, "first").process == role(plain, "first").process


def test_hand_overs():
    text = "role P = +a . give many a to R, Q as p\nrole R = take many X from p\nrole Q = +b"
    protocol = read(text)
    assert role(protocol, "P").process[-1] == HandOver("give", ("p",), ("R", "Q"), "1-*", A)
    assert role(protocol).process == (HandOver("take", ("p",), ("R",), "1-*", Var("X", "Msg")),)


@pytest.mark.parametrize(
    "name", [*KEYWORDS, "item?", "a b", "`", "#", "_", "κλειδί", "कुंजी", "0", "x'"]
)
def test_any_name_can_be_quoted(name):
    spelt = quoted(name)
    text = f"""
    sort {spelt}
    const {spelt}: {spelt}
    role {spelt} = -X: Msg . if {spelt} = X then +{spelt} . give {spelt} ; {spelt} to {spelt}
    attack {spelt}: knows {spelt}, {spelt} ;
      {spelt}
    """
    protocol = read(text, use="use pairs\n")
    assert protocol.goals[0].patterns[0].known[0] == App(name)


@pytest.mark.parametrize("name", ["+", "->", "⊕", "#", "=", "or", "xor", "."])
def test_any_infix_operator_can_be_quoted(name):
    spelt = quoted_infix(name)
    protocol = read(f"infix {spelt} : Msg, Msg -> Msg\nrole R = +(a {spelt} b)")
    assert role(protocol).process[0].term == App(f"_{name}_", (A, B))


def test_printers_spell_as_the_grammar_does():
    assert {*DECLARATIONS, *RESERVED} <= set(KEYWORDS)
    assert f"NAME: /{WORD}|" in GRAMMAR
    assert f"SYMBOL: /{SYMBOL}/" in GRAMMAR


def test_files_include_each_other_once(tmp_path):
    (tmp_path / "one.braid").write_text('use "two.braid"\nconst c: Msg\nrole R = +f(c)')
    (tmp_path / "two.braid").write_text('use "one.braid"\nprivate function f: Msg -> Msg')
    protocol = unbraid.load(tmp_path / "one.braid")
    assert (protocol.name, [role.name for role in protocol.roles]) == ("one", ["R", "c"])


def test_the_theories_of_the_library_go_together():
    assert unbraid.loads(f"use {', '.join(theories())}").warnings == ()


@pytest.mark.parametrize("theory", theories())
def test_each_theory_passes_the_checks_of_equations(theory):
    assert unbraid.check(unbraid.loads(f"use {theory}")) == ()


def test_the_examples_of_the_reference_are_valid():
    page = (ROOT / "docs/language.md").read_text(encoding="utf-8")
    examples = re.findall(r"```braid\n(.*?)```", page, re.DOTALL)
    assert examples
    for example in examples:
        assert unbraid.check(unbraid.loads(example)) == ()
    assert all(f"| `{theory}` |" in page for theory in theories())
