"""What the short forms of goals mean."""

import pytest

from tests.support.braid_text import paths_of, read, verdicts
from unbraid.model.goals import StepRef, Verdict
from unbraid.model.processes import Condition
from unbraid.model.terms import App, Var
from unbraid.transform.cstr_strands import count_paths

BRANCHING = """
role R =
  -X .
  if X = a
    then mark left . fresh K: Key . let Out = K . +pk(a, K) . mark half . -Y
    else let Out = hash(X) . +Out
"""


def selected(goal):
    protocol = read(BRANCHING + goal)
    processes = [pattern.processes[0].process for pattern in protocol.goals[0].patterns]
    return [paths_of(protocol, process) for process in processes]


LEFT, RIGHT = "-(X), {X = a, 1}, +(pk(a, K)), -(Y)", "-(X), {X ≠ a, 2}, +(hash(X))"


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("run g: R", [[LEFT, RIGHT]]),
        ("run g: R via left", [[LEFT]]),
        ("run g: R at half", [[LEFT.removesuffix(", -(Y)")]]),
        ("secret g: K in R", [[LEFT]]),
        ("secret g: Out in R", [[LEFT], [RIGHT.replace("2}", "1}")]]),
    ],
)
def test_a_goal_keeps_the_paths_on_which_its_words_have_values(goal, expected):
    assert selected(goal) == expected


def test_choices_in_a_row_stay_a_tree():
    choices = "".join(f" . (+a ? mark m{n} . +b)" for n in range(30))
    text = f"""
    role R = fresh K: Key . +pk(B?, K){choices}
    secret all: K in R where honest B
    run some: R via m3 via m29
    agree early: R with R on K
    """
    every, some, early = (goal.patterns for goal in read(text).goals)
    assert [count_paths(p.processes[0].process) for p in every + some] == [2**30, 2**28]
    assert len(early[0].never) == 1


def test_a_partner_with_too_many_paths_leaves_the_goal_undecided():
    text = "role R = +a" + " . (+a ? +b)" * 30 + " . +X?: Name\nagree g: R with R on X"
    assert "limit on paths" in read(text).goals[0].unsupported


def test_the_clauses_of_a_pattern():
    text = """
    private function n: Fresh -> Msg
    attack 0:
      instance fresh r . +n(r) . -X
      instance -n(r)
      knows X unlearnt a irreducible hash(X) where X != b
      order 1, 2 before 2, 1
      never (instance +hash(W: Msg) knows W where W = X)
    otherwise knows X: Key
    attack 1: unsupported "time"
    """
    goal, unsupported = read(text).goals
    (first, second), x, w = goal.patterns, Var("X", "Msg"), Var("W", "Msg")
    assert goal.wanted is Verdict.UNREACHABLE
    assert [p.fresh for p in first.processes] == [(Var("r", "Fresh"),), ()]
    assert (first.known, first.unlearnt) == ((x,), (App("a"),))
    assert first.irreducible == (App("hash", (x,)),)
    assert first.conditions == (Condition(x, App("b"), False),)
    assert first.before == ((StepRef(1, 2), StepRef(2, 1)),)
    assert (first.never[0].known, first.never[0].conditions) == ((w,), (Condition(w, x),))
    assert second.known == (Var("X", "Key"),)
    assert unsupported.unsupported == "time"


def test_honesty_decides_secrecy():
    text = """
    const server: Name
    role R = fresh K: Key . +pk(B?, K)
    secret honest_peer: K in R where honest B
    secret declared_peer: K in R where B = server
    secret any_peer: K in R
    secret other_spy: K in R where dishonest B and B != i
    run honest_server: R where honest B and B = server
    """
    assert verdicts(text) == {
        "honest_peer": "unreachable",
        "declared_peer": "unreachable",
        "any_peer": "reachable",
        "other_spy": "reachable",
        "honest_server": "reachable",
    }


def test_instances_share_only_what_the_goal_says():
    text = """
    role R = +X?: Name
    run apart: R, R as other where X != other.X
    run together: R, R as other on X where X != other.X
    """
    assert verdicts(text) == {"apart": "reachable", "together": "unreachable"}


def test_only_the_partner_role_can_vouch():
    """The intruder's rule for hashing exchanges the same messages as Echo."""
    text = """
    role Ask = fresh N: Nonce . +N . -hash(N)
    role Echo = -(N: Nonce) . +hash(N)
    agree hashed: Ask with Echo on N
    """
    assert verdicts(text) == {"hashed": "reachable"}


def test_a_partner_agrees_on_any_of_its_paths():
    text = """
    role Ask = fresh N: Nonce . +N . -sig(B, N)
    role Sign = -(N: Nonce) . (mark quick . +sig(B?, N) ? +a . +sig(B?, N))
    agree either: Ask with Sign on B, N where honest B
    agree one_way: Ask with Sign via quick on B, N where honest B
    agree anyone: Ask with Sign on B, N
    """
    assert verdicts(text) == {
        "either": "unreachable",
        "one_way": "reachable",
        "anyone": "reachable",
    }


def test_a_mark_moves_the_point_that_the_partner_must_reach():
    text = """
    role Ask = fresh N: Nonce . +N . -sig(B, N)
    role Sign = -(M: Nonce) . +sig(B?, M) . -a . mark late . +b
    agree early: Ask with Sign on B, N = M where honest B
    agree late: Ask with Sign at late on B, N = M where honest B
    """
    assert verdicts(text) == {"early": "unreachable", "late": "reachable"}


def test_a_partner_agrees_through_an_else_branch():
    text = """
    role Ask = fresh N: Nonce . +N . -sig(B, N ; X)
    role Sign = -(N: Nonce ; X) . if X = a then +a else +sig(B?, N ; X)
    agree g: Ask with Sign on B, N, X where honest B
    """
    assert verdicts(text) == {"g": "unreachable"}
