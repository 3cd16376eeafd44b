"""A whole specification."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from unbraid.model.diagnostics import Diagnostic
from unbraid.model.goals import Goal
from unbraid.model.processes import Role
from unbraid.model.signature import Equation, Signature


@dataclass(frozen=True, eq=False)
class Protocol:
    """What both readers yield. Macros are expanded and every term is well sorted.

    `roles` holds the intruder's processes too, and their names are distinct.
    """

    name: str
    file: str
    language: Literal["braid", "maude"]
    signature: Signature
    equations: tuple[Equation, ...]
    roles: tuple[Role, ...]
    goals: tuple[Goal, ...]
    warnings: tuple[Diagnostic, ...] = ()
