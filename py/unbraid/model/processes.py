"""The protocol process algebra.

A process is a tuple of actions, so `·` is associative and `()` is `nilP`. What follows a choice
is stored once: a role's size is that of its text, however many paths it has.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

from unbraid.model.diagnostics import Position
from unbraid.model.terms import Term, Var, variables


class Condition(NamedTuple):
    """`left = right`, or `left ≠ right`."""

    left: Term
    right: Term
    equal: bool = True

    def negated(self) -> Condition:
        return self._replace(equal=not self.equal)

    def map(self, change: Callable[[Term], Term]) -> Condition:
        return Condition(change(self.left), change(self.right), self.equal)


@dataclass(frozen=True)
class Send:
    term: Term
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Receive:
    term: Term
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Guard:
    """A constraint with no other branch: the process stops where it is false."""

    condition: Condition
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True)
class HandOver:
    """A private fact: a parent's last step gives it, a child's first step takes it."""

    direction: Literal["give", "take"]
    parents: tuple[str, ...]
    children: tuple[str, ...]
    mode: Literal["1-1", "1-*"]
    term: Term
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Choice:
    """`first ? second`."""

    first: Process
    second: Process
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True)
class If:
    """`if condition then first else second`."""

    condition: Condition
    first: Process
    second: Process
    position: Position | None = field(default=None, compare=False)


Action: TypeAlias = Send | Receive | Guard | HandOver | Choice | If
Process: TypeAlias = tuple[Action, ...]


class Role(NamedTuple):
    """A labelled process. Each instance makes its own values for `fresh`, on every path.

    `chosen` variables were declared to have a value, chosen freely, before their first use. That
    matters to `wf` alone.
    """

    name: str
    process: Process
    fresh: tuple[Var, ...] = ()
    intruder: bool = False
    position: Position | None = None
    chosen: tuple[Var, ...] = ()


def actions(process: Process) -> Iterator[Action]:
    """Every action of every branch, in the order of the text."""
    for action in process:
        yield action
        if isinstance(action, Choice | If):
            yield from actions(action.first)
            yield from actions(action.second)


def terms_of(action: Action) -> tuple[Term, ...]:
    """The action's own terms, without those of its branches."""
    if isinstance(action, Guard | If):
        return action.condition.left, action.condition.right
    return () if isinstance(action, Choice) else (action.term,)


def process_variables(process: Process) -> tuple[Var, ...]:
    """The paper's `Var(P)`, in order of first occurrence."""
    return variables(*(term for action in actions(process) for term in terms_of(action)))


def map_terms(process: Process, change: Callable[[Term], Term]) -> Process:
    """The process with each message, and each side of a condition, changed."""

    def mapped(action: Action) -> Action:
        if isinstance(action, Guard | If):
            action = replace(action, condition=action.condition.map(change))
        if isinstance(action, Choice | If):
            first, second = map_terms(action.first, change), map_terms(action.second, change)
            return replace(action, first=first, second=second)
        return action if isinstance(action, Guard) else replace(action, term=change(action.term))

    return tuple(map(mapped, process))
