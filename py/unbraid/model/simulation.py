"""What a simulation finds."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from unbraid.model.results import Trace

Bound: TypeAlias = Literal["runs", "time", "memory", "unification"]


class Part(NamedTuple):
    """An instance in an honest run, with the branch that it took at each `?` and `if`."""

    role: str
    instance: int
    branches: tuple[int, ...]
    finished: bool


class HonestRun(NamedTuple):
    """A run in which the intruder only passes messages on."""

    parts: tuple[Part, ...]
    trace: Trace


class Coverage(NamedTuple):
    """How many of a role's paths occur in a complete run."""

    role: str
    used: int
    paths: int


class Simulation(NamedTuple):
    """One complete run for each combination of branches that has any.

    Where a role finishes in none of them, `stuck` is the incomplete run that gets furthest.
    `bounds` are those that cut the search for runs.
    """

    runs: tuple[HonestRun, ...]
    stuck: HonestRun | None = None
    coverage: tuple[Coverage, ...] = ()
    bounds: tuple[Bound, ...] = ()
