"""Variables that are choice variables only by a slip of the keyboard."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from unbraid.model.diagnostics import Diagnostic
from unbraid.model.processes import Guard, If, Role, actions, terms_of
from unbraid.model.protocol import Protocol
from unbraid.model.signature import FRESH, PUBLIC
from unbraid.model.terms import Var, subterms
from unbraid.transform.variables import Kind, first_uses


def choice_slips(protocol: Protocol) -> Iterator[Diagnostic]:
    """Only a Maude-NPA file leaves room for doubt: the native language marks choice variables."""
    if protocol.language == "maude":
        for role in protocol.roles:
            if not role.intruder:
                yield from _slips(protocol, role)


def _slips(protocol: Protocol, role: Role) -> Iterator[Diagnostic]:
    terms = (term for action in actions(role.process) for term in terms_of(action))
    uses = Counter(t for term in terms for t in subterms(term) if isinstance(t, Var))
    earlier: dict[str, Var] = {}
    for var, kind, action in first_uses(role):
        twin = earlier.setdefault(var.name.casefold(), var)
        if kind is not Kind.CHOICE or var.sort == FRESH or isinstance(action, Guard | If):
            continue
        if twin != var and (twin.name == var.name or twin.sort == var.sort):
            remedy = f"Did you mean {twin.name}:{twin.sort}?"
        elif uses[var] == 1 and not protocol.signature.leq(var.sort, PUBLIC):
            remedy = (
                "It is used nowhere else and may be any secret of its sort. Check its spelling."
            )
        else:
            continue
        message = (
            f"{var.name}:{var.sort} is sent before it is received, so it is a choice variable "
            f"of role {role.name}"
        )
        yield Diagnostic("warning", message, action.position, remedy)
