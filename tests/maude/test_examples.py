"""The verdicts and attacks of the Maude-NPA files in specs/."""

import re

import pytest

import unbraid
from tests.support.paths import SPECS
from unbraid.report.notation import show_term


def analysed(name):
    protocol = unbraid.load(SPECS / f"{name}.maude")
    return protocol, unbraid.analyze(protocol).results


def honest_messages(protocol, trace):
    """The roles' sends and receives, with each fresh value named after the agent who made it."""
    found = []
    for event in trace.events:
        if event.action in ("send", "receive") and not event.intruder:
            text = re.sub(r"(\w+)\((\w), \w+\d\)", r"\1_\2", show_term(event.term, protocol))
            found.append(f"{event.role} {'+' if event.action == 'send' else '-'}{text}")
    return found


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("needham_schroeder", ["reachable", "reachable"]),
        ("needham_schroeder_lowe", ["unreachable", "unreachable"]),
        ("encryption_mode", ["reachable", "reachable", "unreachable", "unreachable"]),
    ],
)
def test_verdicts(name, verdicts):
    protocol, results = analysed(name)
    assert [result.verdict for result in results] == verdicts
    assert not any(result.blocked for result in results)
    assert unbraid.check(protocol) == ()


@pytest.mark.parametrize("goal", [0, 1])
def test_needham_schroeder_falls_to_lowes_attack(goal):
    protocol, results = analysed("needham_schroeder")
    assert honest_messages(protocol, results[goal].trace) == [
        "Role1 +pk(i, n_a ; a)",
        "Role2 -pk(b, n_a ; a)",
        "Role2 +pk(a, n_a ; n_b)",
        "Role1 -pk(a, n_a ; n_b)",
        "Role1 +pk(i, n_b)",
        "Role2 -pk(b, n_b)",
    ]


@pytest.mark.parametrize(
    ("goal", "offer", "branches"),
    [(0, "enc(key(a, b), b ; skey_b)", [2, 2]), (1, "pk(a, b ; skey_b)", [1, 1])],
)
def test_each_encryption_mode_runs_through_its_own_branches(goal, offer, branches):
    protocol, results = analysed("encryption_mode")
    trace = results[goal].trace
    messages = honest_messages(protocol, trace)
    assert len(messages) == 8
    assert messages.index(f"Role2 +{offer}") < messages.index(f"Role1 -{offer}")
    assert [e.branch for e in trace.events if e.action in ("choose", "test")] == branches
