"""A few hundred seeded cases: the engine against the oracle, and against itself."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from tests.differential.campaign import findings, run_seed
from tests.differential.generator import generate
from tests.differential.goals import parts
from tests.differential.judge import Limits, decide, judge
from tests.differential.transformations import TRANSFORMATIONS
from tests.differential.vocabulary import THEORIES
from unbraid.engine.analysis import pruning_rules
from unbraid.model.goals import Verdict
from unbraid.model.processes import Role, Send
from unbraid.model.sorts import least_sort
from unbraid.model.terms import variables

LIMITS = Limits(states=80, effort=2000, timeout=1)
BRIEF = LIMITS._replace(states=25)
OPPOSITE = {Verdict.REACHABLE, Verdict.UNREACHABLE}


@cache
def cases():
    """Protocols and those of their goals that are decided, with the verdicts."""
    protocols = [generate(seed).protocol for seed in range(100, 116)]
    found = [(p, goal, decide(p, goal, BRIEF).verdict) for p in protocols for goal in p.goals]
    return [case for case in found if case[2] != Verdict.UNKNOWN]


def test_engine_agrees_with_the_oracle():
    records = [run_seed(seed, LIMITS) for seed in range(60)]
    assert findings(records) == []
    goals = [case for record in records for case in record["cases"]]
    verdicts = Counter(case["verdict"] for case in goals)
    assert min(verdicts[verdict] for verdict in OPPOSITE) > len(goals) / 6
    assert sum(case.get("sessions", 0) > 1 for case in goals) > len(goals) / 6
    features = {feature for record in records for feature in record["features"]}
    assert {f"theory {theory}" for theory in THEORIES} <= features


def test_a_seed_gives_the_same_case_each_time():
    first, second = generate(7), generate(7)
    assert (first.protocol.roles, first.protocol.goals) == (
        second.protocol.roles,
        second.protocol.goals,
    )


def test_generated_terms_are_well_sorted():
    for protocol, _, _ in cases():
        terms = [term for role in protocol.roles for term in parts(role.process)]
        assert all(least_sort(protocol.signature, term) for term in terms), protocol.name


def test_no_pruning_rule_changes_a_verdict():
    for protocol, goal, _ in cases()[::3]:
        judgement = judge(protocol, goal, BRIEF, None, pruning_rules(protocol))
        assert not judgement.finding, (protocol.name, goal.name, judgement.detail)


@pytest.mark.parametrize("transform", TRANSFORMATIONS)
def test_verdicts_survive(transform):
    agreed = 0
    for protocol, goal, verdict in cases():
        result = decide(transform(protocol), goal, LIMITS)
        assert not result.fault and {verdict, result.verdict} != OPPOSITE, (
            protocol.name,
            goal.name,
        )
        agreed += verdict == result.verdict != Verdict.UNKNOWN
    assert agreed > len(cases()) * 0.8 > 30


def test_a_leak_turns_a_proof_into_an_attack():
    leaks = 0
    for protocol, goal, verdict in cases():
        pattern = goal.patterns[0]
        bare = not (pattern.never or pattern.unlearnt or pattern.conditions or pattern.processes)
        if verdict == Verdict.UNREACHABLE and bare and not variables(*pattern.known):
            leak = Role("Leak", tuple(map(Send, pattern.known)))
            leaky = replace(protocol, roles=(*protocol.roles, leak))
            assert decide(leaky, goal, LIMITS).verdict == Verdict.REACHABLE
            leaks += 1
    assert leaks >= 3
