"""The path that an instance took through its role."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from unbraid.model.processes import Action, Choice, If, Process
from unbraid.model.results import Event

Address: TypeAlias = tuple[int, ...]
"""An action's index in the role, or a fork's address, a branch and an index in that branch."""


class Visit(NamedTuple):
    address: Address
    action: Action
    branch: int = 0


def follow(process: Process, events: Iterable[Event]) -> list[Visit]:
    """The action that each of an instance's events performs."""
    pending, visits = _stacked(process, ()), []
    for event in events:
        if not pending:
            break
        address, action, _ = pending.pop()
        visits.append(Visit(address, action, event.branch))
        if isinstance(action, Choice | If):
            branch = action.first if event.branch == 1 else action.second
            pending += _stacked(branch, (*address, event.branch))
    return visits


def _stacked(process: Process, prefix: Address) -> list[Visit]:
    return [Visit((*prefix, index), action) for index, action in enumerate(process)][::-1]


def options(choice: Choice, address: Address) -> list[tuple[Address, Process]]:
    """The branches of `P ? Q ? R` as one list, each with the prefix of its addresses."""
    found: list[tuple[Address, Process]] = []
    for number, branch in enumerate((choice.first, choice.second), 1):
        if len(branch) == 1 and isinstance(branch[0], Choice):
            found += options(branch[0], (*address, number, 0))
        else:
            found.append(((*address, number), branch))
    return found
