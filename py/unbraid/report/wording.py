"""What every report says about a verdict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias

from unbraid.model.goals import Verdict
from unbraid.model.results import GoalResult
from unbraid.report.safe import printable

Outcome: TypeAlias = Literal["passed", "failed", "undecided"]


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def outcome(result: GoalResult) -> Outcome:
    """Whether the goal came out as wanted."""
    if result.verdict == Verdict.UNKNOWN:
        return "undecided"
    return "passed" if result.verdict == result.wanted else "failed"


def meaning(result: GoalResult) -> str:
    """The verdict in a few words."""
    if result.verdict == Verdict.UNKNOWN:
        return printable(result.reason or "the search did not finish")
    if result.verdict == Verdict.UNREACHABLE:
        if result.wanted == Verdict.REACHABLE:
            return "the wanted run does not exist"
        return "proved for any number of sessions"
    found = "the wanted run exists" if result.wanted == Verdict.REACHABLE else "an attack"
    instances = result.trace.instances if result.trace else ()
    sessions = sum(not instance.intruder for instance in instances)
    return f"{found} with {count(sessions, 'session')}" if sessions else found


def cost(result: GoalResult) -> str:
    return f"{count(result.states, 'state')}, {result.seconds:.2f} s"


def remarks(result: GoalResult) -> list[tuple[str, str]]:
    """The labelled lines that stand beside a verdict."""
    lines = [("note", note) for note in result.notes]
    if result.blocked:
        label = "empty proof" if result.wanted == Verdict.UNREACHABLE else "blocked"
        lines.insert(0, (label, result.blocked))
    if result.verdict == Verdict.UNKNOWN and result.growing:
        lines.append(("the search kept growing on", ", ".join(result.growing)))
    return [(label, printable(text)) for label, text in lines]


def tally(results: Sequence[GoalResult]) -> str:
    """Such as `3 goals: 2 as wanted, 1 failed`."""
    words: dict[Outcome, str] = {"passed": "as wanted", "failed": "failed", "undecided": "unknown"}
    outcomes = [outcome(result) for result in results]
    parts = [f"{n} {word}" for key, word in words.items() if (n := outcomes.count(key))]
    return ": ".join(filter(None, [count(len(results), "goal"), ", ".join(parts)]))
