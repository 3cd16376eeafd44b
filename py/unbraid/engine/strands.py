"""The result of `toCstrSS` as the specification of the forwards and backwards rules."""

from __future__ import annotations

from collections.abc import Iterable

from unbraid.engine.encoding import action_term, condition_term
from unbraid.engine.wire import Struct, pair, struct
from unbraid.model.strands import Constraint, Message, Strand


def strands_term(strands: Iterable[Strand]) -> list[Struct]:
    """The list that `prolog/semantics/forwards.pl` describes."""
    return [
        struct(
            "strand",
            strand.role,
            [pair(variable.name, variable) for variable in strand.fresh],
            [_step(message) for message in strand.messages],
        )
        for strand in strands
    ]


def _step(message: Message) -> Struct:
    if not isinstance(message, Constraint):
        return action_term(message)
    if message.condition is None:
        return struct("choose", message.branch)
    return struct("test", message.branch, condition_term(message.condition))
