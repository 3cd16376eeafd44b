"""The engine's verdict on a goal, held against the oracle."""

from typing import NamedTuple

import unbraid
from tests.oracle.ground import Algebra
from tests.oracle.runs import Invalid, Run
from tests.oracle.search import find_attack
from unbraid.model.goals import Verdict
from unbraid.model.results import GoalResult, Trace

FALSE_PROOF, FALSE_ATTACK, FAULT, PRUNING = "false proof", "false attack", "fault", "pruning"


class Limits(NamedTuple):
    """`states` bounds the engine and `effort` the oracle. `timeout` is only a safety net."""

    states: int = 150
    effort: int = 2500
    timeout: float = 1.0


class Judgement(NamedTuple):
    """`finding` is None when all is well. `attack` is the oracle's, where it has one."""

    result: GoalResult
    finding: str | None = None
    detail: str = ""
    attack: Trace | None = None


def decide(protocol, goal, limits, without=()):
    analysis = unbraid.analyze(
        protocol, goal.name, timeout=limits.timeout, max_states=limits.states, without=without
    )
    return analysis.results[0]


def sessions(trace):
    return sum(not instance.intruder for instance in trace.instances)


def flaw(protocol, goal, trace, *, in_doubt_excluded):
    """Why the trace does not reach the goal, or None if it does."""
    try:
        run = Run(Algebra(protocol), protocol.roles, goal.patterns[trace.alternative - 1], trace)
        run.check_goal(in_doubt_excluded)
    except Invalid as why:
        return str(why)
    return None


def judge(protocol, goal, limits, witness=None, without=()):
    """`witness` is a trace that may reach the goal. `without` lists pruning rules, which are
    switched off one at a time."""
    result = decide(protocol, goal, limits)
    judgement = _against_oracle(protocol, goal, result, limits, witness)
    for rule in () if judgement.finding else without:
        other = decide(protocol, goal, limits, (rule,))
        if {result.verdict, other.verdict} == {Verdict.REACHABLE, Verdict.UNREACHABLE}:
            return Judgement(result, PRUNING, f"{other.verdict} without {rule}", other.trace)
        if other.fault or other.verdict != result.verdict != Verdict.REACHABLE:
            second = _against_oracle(protocol, goal, other, limits, witness)
            if second.finding:
                return second._replace(detail=f"without {rule}: {second.detail}")
    return judgement


def _against_oracle(protocol, goal, result, limits, witness):
    if result.fault:
        return Judgement(result, FAULT, result.reason)
    if result.verdict == Verdict.REACHABLE:
        why = flaw(protocol, goal, result.trace, in_doubt_excluded=False)
        return Judgement(result, FALSE_ATTACK, why) if why else Judgement(result)
    if witness and flaw(protocol, goal, witness, in_doubt_excluded=True):
        witness = None
    if result.verdict == Verdict.UNKNOWN:
        cleared = witness and result.sessions is not None and sessions(witness) <= result.sessions
        detail = f"for up to {result.sessions} sessions"
        return Judgement(result, FALSE_PROOF, detail, witness) if cleared else Judgement(result)
    if witness is None:
        witness = find_attack(protocol, goal, limits.effort)
    return Judgement(result, witness and FALSE_PROOF, "", witness)
