"""Small protocols that lean on one part of the search each. A goal's name says its verdict."""

from pathlib import Path

import pytest

import unbraid

FILES = sorted((Path(__file__).parent / "protocols").glob("*.braid"))
GOALS = [(file, goal.name) for file in FILES for goal in unbraid.load(file).goals]


def result_of(file, goal, **options):
    (result,) = unbraid.analyze(unbraid.load(file), [goal], max_states=3000, **options).results
    return result


@pytest.mark.parametrize(("file", "goal"), GOALS, ids=[f"{f.stem}:{g}" for f, g in GOALS])
def test_verdict(file, goal):
    expected = "unreachable" if goal.startswith("proof") else "reachable"
    result = result_of(file, goal)
    assert result.verdict == expected, result.reason


@pytest.mark.parametrize(
    ("name", "goal"),
    [("frog", "proof_of_the_received_key"), ("counter", "proof_of_the_message")],
)
def test_a_regress_is_no_proof_without_lemmas(name, goal):
    file = next(file for file in FILES if file.stem == name)
    result = result_of(file, goal, without=["lemmas", "typing"], max_sessions=12)
    assert result.verdict == "unknown"
    assert result.sessions == 12
    assert any(cause.startswith("role") for cause in result.growing)
