"""What is left of a specification with errors, so that the checks in Prolog can still run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from unbraid.model.diagnostics import Diagnostic, SpecError
from unbraid.model.goals import AttackPattern
from unbraid.model.processes import Process, map_terms
from unbraid.model.protocol import Protocol
from unbraid.model.signature import MSG
from unbraid.model.sorts import least_sort
from unbraid.model.terms import App, Term, Var, subterms


class PartlyRead(SpecError):
    """`remains` is for further checks, and never for an analysis."""

    def __init__(self, diagnostics: Iterable[Diagnostic], remains: Protocol | None = None) -> None:
        super().__init__(diagnostics)
        self.remains = remains


def salvage(protocol: Protocol) -> Protocol:
    """Each wrong term becomes a variable, which fits anything. Goals keep only their processes."""
    signature = protocol.signature
    numbers = count()

    def sound(term: Term) -> bool:
        declared = all(t.op in signature.operators for t in subterms(term) if isinstance(t, App))
        return declared and least_sort(signature, term) is not None

    def mended(process: Process) -> Process:
        return map_terms(process, lambda t: t if sound(t) else Var(f"?{next(numbers)}", MSG))

    def processes_of(pattern: AttackPattern) -> AttackPattern:
        return AttackPattern(
            tuple(p._replace(process=mended(p.process)) for p in pattern.processes)
        )

    return replace(
        protocol,
        roles=tuple(role._replace(process=mended(role.process)) for role in protocol.roles),
        goals=tuple(
            goal._replace(patterns=tuple(map(processes_of, goal.patterns)))
            for goal in protocol.goals
        ),
    )
