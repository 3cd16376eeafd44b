"""What a simulation finds."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from unbraid.model.results import Trace

Bound: TypeAlias = Literal["runs", "time", "memory", "unification"]


class HonestRun(NamedTuple):
    """A run with at most one instance of each honest role, and no intruder process.

    `branches` has, for each role that takes part, the branch it took at each `?` and `if`.
    """

    branches: tuple[tuple[str, tuple[int, ...]], ...]
    finished: tuple[str, ...]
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
