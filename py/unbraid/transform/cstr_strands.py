"""The paper's `toCstrSS`: from processes to constrained strands."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import prod
from typing import TypeAlias

from unbraid.model.processes import Action, Choice, Guard, If, Process, Role
from unbraid.model.strands import Constraint, Message, Strand
from unbraid.transform.variables import Kind, first_uses

# What is left to run: a process from an index on, then the rest.
_Rest: TypeAlias = "tuple[Process, int, _Rest] | None"


def to_cstr_ss(roles: Iterable[Role]) -> Iterator[Strand]:
    """One strand for each path of each role. Lazy, since n choices in a row make 2^n."""
    for role in roles:
        for messages in paths(role.process):
            uses = list(first_uses(role._replace(process=_as_process(messages))))
            fresh = tuple(use.variable for use in uses if use.kind is Kind.FRESH)
            choices = tuple(use.variable for use in uses if use.kind is Kind.CHOICE)
            yield Strand(role.name, messages, fresh, role.intruder, choices)


def paths(process: Process) -> Iterator[tuple[Message, ...]]:
    """The paper's `toCstrSS*`, first branches first. A guard is an `if` with only its first."""
    pending: list[tuple[list[Message], _Rest]] = [([], (process, 0, None))]
    while pending:
        store, rest = pending.pop()
        while rest:
            current, index, after = rest
            if index == len(current):
                rest = after
                continue
            action, rest = current[index], (current, index + 1, after)
            if isinstance(action, Choice | If):
                test = action.condition if isinstance(action, If) else None
                other = Constraint(test and test.negated(), 2)
                pending.append(([*store, other], (action.second, 0, rest)))
                store.append(Constraint(test, 1))
                rest = (action.first, 0, rest)
            elif isinstance(action, Guard):
                store.append(Constraint(action.condition, 1))
            else:
                store.append(action)
        yield tuple(store)


def count_paths(process: Process) -> int:
    """How many paths there are, without listing them."""
    return prod(
        count_paths(action.first) + count_paths(action.second)
        for action in process
        if isinstance(action, Choice | If)
    )


def _as_process(messages: Iterable[Message]) -> Process:
    process: list[Action] = []
    for message in messages:
        if not isinstance(message, Constraint):
            process.append(message)
        elif message.condition:
            process.append(Guard(message.condition))
    return tuple(process)
