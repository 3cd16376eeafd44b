"""Processes with the notes that goals refer to, and the selection of their paths.

A set of paths is a list of pruned processes, each with its remaining choices, so that choices in a
row are not multiplied out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, TypeAlias

from unbraid.model.diagnostics import Position
from unbraid.model.processes import (
    Action,
    Choice,
    Condition,
    Guard,
    HandOver,
    If,
    Process,
    Receive,
    Send,
    terms_of,
)
from unbraid.model.terms import Var, variables
from unbraid.syntax.braid.scope import Typed


@dataclass(frozen=True, eq=False)
class Note:
    """A step that does nothing when the process runs."""

    kind: Literal["fresh", "let", "mark"]
    name: str
    value: Typed | None = None


@dataclass(frozen=True, eq=False)
class Fork:
    """An `if`, or a `?` where there is no condition."""

    condition: Condition | None
    first: Steps
    second: Steps
    position: Position


Step: TypeAlias = Send | Receive | Guard | HandOver | Fork | Note
Steps: TypeAlias = tuple[Step, ...]
Test: TypeAlias = Callable[[Step], bool]


def process_of(steps: Steps) -> Process:
    return tuple(_action(step) for step in steps if not isinstance(step, Note))


def _action(step: Send | Receive | Guard | HandOver | Fork) -> Action:
    if not isinstance(step, Fork):
        return step
    first, second = process_of(step.first), process_of(step.second)
    if step.condition is None:
        return Choice(first, second, step.position)
    return If(step.condition, first, second, step.position)


def every_step(steps: Steps) -> Iterator[Step]:
    for step in steps:
        yield step
        if isinstance(step, Fork):
            yield from every_step(step.first)
            yield from every_step(step.second)


def step_variables(step: Step) -> tuple[Var, ...]:
    """Those of the step itself, without its branches."""
    if isinstance(step, Fork):
        return variables(*step.condition[:2]) if step.condition else ()
    return () if isinstance(step, Note) else variables(*terms_of(step))


def through(steps: Steps, test: Test) -> list[Steps]:
    """The paths with a step that passes the test. If that is all of them, `steps` itself."""
    found: list[Steps] = []
    for index, step in enumerate(steps):
        if test(step):
            return [steps]
        if isinstance(step, Fork):
            first, second = through(step.first, test), through(step.second, test)
            if first and second and first[0] is step.first and second[0] is step.second:
                return [steps]
            before, after = steps[:index], steps[index + 1 :]
            found += [before + middle + after for middle in _pruned(step, first, second)]
    return found


def until(steps: Steps, test: Test) -> list[Steps]:
    """The beginnings of paths that end with a step that passes the test."""
    found: list[Steps] = []
    for index, step in enumerate(steps):
        if test(step):
            return [*found, steps[: index + 1]]
        if isinstance(step, Fork):
            ends = _pruned(step, until(step.first, test), until(step.second, test))
            found += [steps[:index] + end for end in ends]
    return found


def branches(fork: Fork) -> tuple[Steps, Steps]:
    """What comes before each branch in a process that has only that branch."""
    if fork.condition is None:
        return (), ()
    guard = Guard(fork.condition, fork.position)
    return (guard,), (Guard(fork.condition.negated(), fork.position),)


def _pruned(fork: Fork, firsts: list[Steps], seconds: list[Steps]) -> Iterator[Steps]:
    to_first, to_second = branches(fork)
    for first, second in zip_longest(firsts, seconds):
        if second is None:
            yield to_first + first
        elif first is None:
            yield to_second + second
        else:
            yield (Fork(fork.condition, first, second, fork.position),)
