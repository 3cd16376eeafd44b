"""Attack patterns, and the goals made of them."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

from unbraid.model.diagnostics import Position
from unbraid.model.processes import Condition, Process
from unbraid.model.terms import Term, Var


class Verdict(StrEnum):
    REACHABLE = "reachable"
    UNREACHABLE = "unreachable"
    UNKNOWN = "unknown"


class PatternProcess(NamedTuple):
    """An instance of its own that has run to its end, along any one of its paths.

    A strand is cut at its bar. `role` is set where the process was made from a role.
    """

    process: Process
    fresh: tuple[Var, ...] = ()
    role: str | None = None
    position: Position | None = None


class Never(NamedTuple):
    """Excludes the runs that match it.

    Distinct instances have at least sent and received the messages of `processes`, which have no
    choices; the intruder has learnt `known`; and the guards and `conditions` hold.
    Variables that the attack pattern lacks are wildcards. If `role` is set, only instances of that
    role count, and pattern processes made from it.
    """

    processes: tuple[Process, ...] = ()
    known: tuple[Term, ...] = ()
    conditions: tuple[Condition, ...] = ()
    position: Position | None = None
    role: str | None = None


class StepRef(NamedTuple):
    """A top-level action of a pattern process. Both numbers count from 1."""

    process: int
    step: int


class AttackPattern(NamedTuple):
    """What a run must contain, and what it must not.

    The intruder has learnt `known` and has not needed `unlearnt`; `irreducible` terms are in
    normal form; the first step of each pair in `before` precedes the second.
    """

    processes: tuple[PatternProcess, ...] = ()
    known: tuple[Term, ...] = ()
    unlearnt: tuple[Term, ...] = ()
    conditions: tuple[Condition, ...] = ()
    irreducible: tuple[Term, ...] = ()
    before: tuple[tuple[StepRef, StepRef], ...] = ()
    never: tuple[Never, ...] = ()


class Goal(NamedTuple):
    """Reachable when any of its patterns is. `unsupported` names a construct and its line."""

    name: str
    patterns: tuple[AttackPattern, ...]
    wanted: Verdict = Verdict.UNREACHABLE
    unsupported: str | None = None
    position: Position | None = None
