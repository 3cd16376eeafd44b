"""The paper's three kinds of variables, and `shVar`. Each takes one pass over the text."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from unbraid.model.processes import Action, Choice, HandOver, If, Process, Receive, Role, terms_of
from unbraid.model.terms import Var, variables


class Kind(StrEnum):
    FRESH = "fresh"
    CHOICE = "choice"
    PATTERN = "pattern"


class FirstUse(NamedTuple):
    """An action that is the first to mention a variable, on some path."""

    variable: Var
    kind: Kind
    action: Action


def sh_var(process: Process) -> set[Var]:
    """The paper's `shVar`: the variables that show up on every path."""
    shared: set[Var] = set()
    for action in process:
        shared.update(variables(*terms_of(action)))
        if isinstance(action, Choice | If):
            shared |= sh_var(action.first) & sh_var(action.second)
    return shared


def is_input(action: Action) -> bool:
    return isinstance(action, Receive) or (
        isinstance(action, HandOver) and action.direction == "take"
    )


def first_uses(role: Role) -> Iterator[FirstUse]:
    """Classifies the variables. One that two branches introduce is listed for each.

    A variable first seen in a condition is chosen freely, so it is a choice variable.
    """
    fresh = set(role.fresh)
    shared: set[Var] = set()

    def walk(process: Process, added: set[Var]) -> Iterator[FirstUse]:
        for action in process:
            kind = Kind.PATTERN if is_input(action) else Kind.CHOICE
            for var in variables(*terms_of(action)):
                if var not in shared:
                    shared.add(var)
                    added.add(var)
                    yield FirstUse(var, Kind.FRESH if var in fresh else kind, action)
            if isinstance(action, Choice | If):
                first: set[Var] = set()
                second: set[Var] = set()
                for branch, introduced in (action.first, first), (action.second, second):
                    yield from walk(branch, introduced)
                    shared.difference_update(introduced)
                shared.update(first & second)
                added.update(first & second)

    return walk(role.process, set())
