"""Strands, processes, ownership of fresh values, and hand-overs."""

import pytest

from tests.support.maude_text import errors_of, maude_text, read
from unbraid.model.processes import Choice, Condition, Guard, HandOver, If, Receive, Send
from unbraid.model.terms import App, Var, variables
from unbraid.syntax.maude.ownership import paths

a, b, c = App("a"), App("b"), App("c")
X, r = Var("X", "Msg"), Var("r", "Fresh")
ROLES = "ops boss aide guest : -> Role ."


def process(text):
    (role,) = read(processes=text).roles
    return role.process


def test_a_strand_is_a_process_whatever_its_bar():
    (role,) = read(strands=":: r :: [ nil, -(X), (X eq a) | X neq b, +(n(a, r)), nil ]").roles
    guards = Guard(Condition(X, a)), Guard(Condition(X, b, False))
    assert role.process == (Receive(X), *guards, Send(App("n", (a, r))))
    assert role.fresh == (r,)
    assert role.process[0].position.text[role.process[0].position.column - 1 :].startswith("-(X)")


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("+(a) . +(b) ? +(c) . -(a)", "(+(a) . +(b)) ? (+(c) . -(a))"),
        ("+(a) ? +(b) ? +(c)", "(+(a) ? +(b)) ? +(c)"),
        ("if (X eq a) then +(a) else +(b) . +(c)", "if X eq a then +(a) else (+(b) . +(c))"),
        ("if (X eq a) then +(a) else +(b) ? +(c)", "(if (X eq a) then +(a) else +(b)) ? +(c)"),
        ("nilP . (+(a) . nilP)", "+(a)"),
    ],
)
def test_process_precedence(text, bracketed):
    assert process(text) == process(bracketed)


def test_what_follows_a_choice_is_stored_once():
    assert process("(+(a) ? nilP) . (if (X neq a) then +(b) else nilP) . +(c)") == (
        Choice((Send(a),), ()),
        If(Condition(X, a, False), (Send(b),), ()),
        Send(c),
    )


def test_processes_replace_strands():
    protocol = read(processes="+(a) & +(b)", rest="eq STRANDS-PROTOCOL = never read [nonexec] .")
    assert [role.process for role in protocol.roles] == [(Send(a),), (Send(b),)]


@pytest.mark.parametrize(
    ("text", "owned"),
    [
        ("+(n(a, r))", True),
        ("-(n(a, r)) . +(n(a, r))", False),
        ("(X eq n(a, r)) . +(X)", False),
        ("(X neq n(a, r)) . +(n(a, r))", True),
        ("+(n(a, r)) ? +(b)", True),
    ],
)
def test_a_process_owns_what_it_sends_first(text, owned):
    assert read(processes=text).roles[0].fresh == ((r,) if owned else ())


@pytest.mark.parametrize(
    "text",
    [
        "+(n(a, r)) ? -(n(a, r))",
        "(-(n(a, r)) ? +(b)) . +(h(n(a, r)))",
        "(+(b) ? +(n(a, r))) . (-(a) ? -(b)) . -(h(n(a, r)))",
        "-(X) . (if (X eq n(a, r)) then +(n(b, r)) else +(c))",
        "(X eq n(a, r)) . (+(n(b, r)) ? -(n(b, r)) ? +(c))",
    ],
)
def test_ownership_is_right_on_each_path(text):
    (role,) = read(processes=text).roles
    sent_first = []
    for path in paths(role.process):
        terms = [t for s in path for t in (s.condition[:2] if isinstance(s, Guard) else [s.term])]
        (fresh,) = (v for v in variables(*terms) if v.sort == "Fresh")
        uses = [s for s in path if not isinstance(s, Guard) and fresh in variables(s.term)]
        sent_first.append(bool(uses) and isinstance(uses[0], Send))
        assert (fresh in role.fresh) == sent_first[-1]
    assert set(sent_first) == {True, False}


def test_hand_overs_and_the_names_that_they_give():
    protocol = read(
        symbols=ROLES,
        intruder=":: nil :: [ nil | +(a), nil ]",
        strands="""
          :: nil :: [ nil | +(a), {boss -> aide guest ;; 1-* ;; b}, nil ]
        & :: nil :: [ nil | {boss -> aide ;; 1-* ;; X}, {aide -> aide ;; 1-1 ;; X}, nil ]
        & :: nil :: [ nil | {aide -> aide ;; 1-1 ;; X}, +(X), nil ]
        & :: nil :: [ nil | +(b), nil ]""",
    )
    assert [r.name for r in protocol.roles] == ["boss", "aide1", "aide2", "Role1", "Intruder1"]
    assert protocol.roles[0].process[1] == HandOver("give", ("boss",), ("aide", "guest"), "1-*", b)
    assert [step.direction for step in protocol.roles[1].process] == ["take", "give"]
    assert "boss" not in protocol.signature.operators


def test_a_role_that_is_one_hand_over_is_a_parent():
    protocol = read(symbols=ROLES, strands=":: nil :: [ nil | {boss -> aide ;; 1-1 ;; b}, nil ]")
    assert protocol.roles[0].process == (HandOver("give", ("boss",), ("aide",), "1-1", b),)


def test_a_hand_over_in_the_middle_is_refused():
    strands = ":: nil :: [ nil | +(a), {boss -> aide ;; 1-1 ;; b}, +(a), nil ]"
    (error,) = errors_of(maude_text(symbols=ROLES, strands=strands))
    assert "first or the last step" in error.message


def test_the_users_names_do_not_hide_the_built_in_ones():
    protocol = read(
        symbols="""ops nil empty : -> Msg . op secret : Msg -> Msg .
                   ops _++_ _||_ _&_ _._ : Msg Msg -> Msg [gather (e E)] .""",
        strands=":: nil :: [ nil | nil eq empty, +(nil ++ a || b . c), nil ] & empty",
        rest="eq ATTACK-STATE(0) = empty || secret(nil) inI, empty != a || nil || nil || nil .",
    )
    assert protocol.roles[0].process[0] == Guard(Condition(App("nil"), App("empty")))
    (pattern,) = protocol.goals[0].patterns
    assert pattern.known == (App("secret", (App("nil"),)),)
    assert pattern.conditions == (Condition(App("empty"), a, False),)
