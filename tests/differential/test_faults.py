"""The generated cases catch each deliberate fault, and the shrinker makes a finding small."""

from dataclasses import replace

import pytest

from tests.differential.campaign import engine_for
from tests.differential.changes import FAULTS, changed
from tests.differential.generator import generate
from tests.differential.judge import FALSE_PROOF, Limits, decide, judge
from tests.differential.shrink import shrink

LIMITS = Limits(states=80, effort=2000, timeout=3)
SEEDS = 200
# Where each fault last showed. This saves time only: the other seeds are tried after it.
HINTS = {
    "limit_reported_as_proof": 22,
    "lost_else_branch": 38,
    "one_session_of_each_role": 10,
    "nothing_is_forwarded": 1,
    "first_unifier_only": 69,
    "never_pattern_that_only_unifies": 21,
    "ignored_never_pattern": 12,
    "private_values_invented": 28,
    "hand_over_without_parent": 9,
    "lemma_assumed_of_its_own_moment": 7,
    "lost_destructor": 3,
    "dropped_disequality": 6,
    "lost_variant": 23,
}


def first_finding(fault):
    start = HINTS.get(fault, 0)
    for seed in (*range(start, SEEDS), *range(start)):
        protocol, witnesses, _ = generate(seed)
        with engine_for(seed, LIMITS) as limits, changed(fault):
            for goal in protocol.goals:
                judgement = judge(protocol, goal, limits, witnesses.get(goal.name))
                if judgement.finding:
                    return replace(protocol, goals=(goal,)), judgement
    return pytest.fail("no generated case shows the fault")


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_caught(fault):
    protocol, judgement = first_finding(fault)
    assert "Prolog raised" not in judgement.detail
    assert not judge(protocol, protocol.goals[0], LIMITS, judgement.attack).finding


def test_a_false_proof_shrinks():
    def fails(protocol):
        judgement = judge(protocol, protocol.goals[0], LIMITS._replace(effort=500))
        return judgement.finding == FALSE_PROOF

    protocol, _ = first_finding("bound_reported_as_proof")
    with changed("bound_reported_as_proof"):
        small = shrink(protocol, fails)
    assert len(small.roles) <= 4 < len(protocol.roles)
    assert decide(small, small.goals[0], LIMITS).verdict == "reachable"
