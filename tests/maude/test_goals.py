"""Attack states, attack processes, facts and never patterns."""

import pytest

from tests.support.maude_text import read
from unbraid.model.goals import StepRef
from unbraid.model.processes import Condition, Guard, Receive, Send
from unbraid.model.terms import App, Var

a, b, c = App("a"), App("b"), App("c")
X, Y, r = Var("X", "Msg"), Var("Y", "Msg"), Var("r", "Fresh")


def goal(strands="empty", facts="empty", never="nil", third="nil"):
    rest = f"eq ATTACK-STATE(3) = {strands} || {facts} || {third} || nil || {never} [nonexec] ."
    (found,) = read(rest=rest, symbols="op p : -> Role .").goals
    return found


def pattern(**parts):
    (found,) = goal(**parts).patterns
    return found


def test_a_strand_is_cut_at_its_bar_and_keeps_its_fresh_list():
    (process,) = pattern(strands=":: r :: [ nil, -(X) | +(n(a, r)), nil ]").processes
    assert (process.process, process.fresh) == ((Receive(X),), (r,))


def test_variables_may_stand_for_what_a_pattern_strand_does_not_need():
    (process,) = pattern(strands=":: r, F:FreshSet :: [ nil, -(X) | L:SMsgList-R ]").processes
    assert (process.process, process.fresh) == ((Receive(X),), (r,))


def test_a_hand_over_keeps_the_direction_that_it_has_in_the_whole_strand():
    link = "{p -> p ;; 1-1 ;; a}"
    strands = f":: nil :: [ nil, {link} | nil ] & :: nil :: [ nil, +(a), {link} | nil ]"
    processes = pattern(strands=strands).processes
    assert [process.process[-1].direction for process in processes] == ["take", "give"]


def test_facts():
    found = pattern(facts="(a ; b) inI, (X !inI, secret(c)), (X != a), irr(h(X)), inst(X), empty")
    assert found.known == (App("_;_", (a, b)),)
    assert found.unlearnt == (X, c)
    assert found.conditions == (Condition(X, a, False),)
    assert found.irreducible == (App("h", (X,)),)


def test_before_names_a_strand_by_a_value_that_it_owns():
    strands = ":: r :: [ nil, +(n(a, r)) | nil ] & :: q :: [ nil, -(X), +(n(b, q)) | nil ]"
    found = pattern(strands=strands, facts="(2nd InStrand q) before (1st InStrand r)")
    assert found.before == ((StepRef(2, 2), StepRef(1, 1)),)


def test_bracketed_states_are_alternatives():
    states = " ".join(f"(empty || {t} inI || nil || nil || nil)" for t in "ab")
    (found,) = read(rest=f"eq ATTACK-STATE(0) = {states} .").goals
    assert [p.known for p in found.patterns] == [(a,), (b,)]


def test_never_patterns_lose_bars_fresh_lists_and_rest_variables():
    first, second = pattern(
        never="""never((:: F:FreshSet :: [ nil, +(a) | (X eq b), L:SMsgList-R ] & S:StrandSet
                        || K:IntruderKnowledge)
                       (S:StrandSet || a inI, b !inI, (X != c), K:IntruderKnowledge))"""
    ).never
    assert first.processes == ((Send(a), Guard(Condition(X, b))),)
    assert (second.known, second.conditions) == ((a, b), (Condition(X, c, False),))


def test_a_variable_after_the_bar_does_not_become_a_wildcard():
    found = pattern(
        strands=":: nil :: [ nil, +(a) | -(X), nil ]",
        never="never(:: nil :: [ nil | +(X ; Y), nil ] || empty)",
    )
    assert found.conditions == (Condition(X, X),)


def test_every_branch_of_an_attack_process_is_required():
    body = "-(X) . (if (X eq a) then +(n(a, r)) else nilP) || empty || never(+(a) ? +(b) || empty)"
    (found,) = read(rest=f"eq ATTACK-PROCESS(0) = {body} .").goals[0].patterns
    assert [(p.process, p.fresh) for p in found.processes] == [
        ((Receive(X), Guard(Condition(X, a)), Send(App("n", (a, r)))), (r,)),
        ((Receive(X), Guard(Condition(X, a, False))), ()),
    ]
    assert found.never[0].processes == ((Send(a),), (Send(b),))


@pytest.mark.parametrize(
    ("parts", "construct"),
    [
        ({"third": "+(a)"}, "third or fourth field"),
        ({"never": "never(empty || irr(X))"}, "`irr` in a never pattern"),
        ({"never": "never(empty || X:Mesage inI)"}, "`Mesage` is not declared"),
    ],
)
def test_an_unsupported_construct_is_named_with_its_line(parts, construct):
    assert construct in goal(**parts).unsupported
    assert "line 23" in goal(**parts).unsupported


def test_the_first_of_two_definitions_is_used():
    states = [f"eq ATTACK-STATE(0) = empty || {t} inI || nil || nil || nil ." for t in "ab"]
    protocol = read(rest="\n".join(states))
    assert [g.patterns[0].known for g in protocol.goals] == [(a,)]
    assert "goal 0 is defined again" in protocol.warnings[0].message
