"""Constrained protocol strands: the paths of a process, with the choices made along them."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from unbraid.model.processes import Condition, HandOver, Receive, Send
from unbraid.model.terms import Var


class Constraint(NamedTuple):
    """The constrained message `{condition, branch}`, or `{?, branch}` without a condition."""

    condition: Condition | None
    branch: Literal[1, 2]


Message: TypeAlias = Send | Receive | HandOver | Constraint


class Strand(NamedTuple):
    """One path of a role, with the fresh variables and the choice variables of that path."""

    role: str
    messages: tuple[Message, ...]
    fresh: tuple[Var, ...] = ()
    intruder: bool = False
    choices: tuple[Var, ...] = ()
