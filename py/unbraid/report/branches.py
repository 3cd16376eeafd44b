"""Which branch an instance took, and why."""

from __future__ import annotations

from unbraid.model.processes import Action, Choice, Guard, If
from unbraid.model.results import Event
from unbraid.model.terms import subterms
from unbraid.report.names import Phrase
from unbraid.report.paths import Visit, options

_READABLE_SYMBOLS = 16


def choice_phrase(event: Event, visits: list[Visit]) -> Phrase | None:
    """The option that the last of `visits` takes; None if it only leads to a further `?`."""
    if not visits or not isinstance(visits[-1].action, Choice):
        return (f"chooses branch {event.branch}",)
    taken = (*visits[-1].address, event.branch)
    for address, action, _ in visits:
        if isinstance(action, Choice):
            prefixes = [prefix for prefix, _ in options(action, address)]
            if taken in prefixes:
                number = prefixes.index(taken) + 1
                return (f"chooses branch {number} of {len(prefixes)}{_line(action)}",)
    return None


def condition_phrase(event: Event, action: Action | None) -> Phrase:
    """The condition as the role writes it, and the values that made it hold."""
    lead = "checks "
    if isinstance(action, If) or event.branch == 2:
        lead = f"takes the {'then' if event.branch == 1 else 'else'} branch, as "
    held = event.condition
    assert held
    if not isinstance(action, Guard | If):
        return lead, held
    written = action.condition._replace(equal=held.equal)
    if sum(1 for side in written[:2] for _ in subterms(side)) > _READABLE_SYMBOLS:
        return lead, held
    if held.equal:
        plain = held.left in (written.left, written.right)
        return (lead, written) if plain else (lead, written, " (both are ", held.left, ")")
    return (lead, held) if written == held else (lead, written, " (here ", held, ")")


def _line(action: Action) -> str:
    return f" (line {action.position.line})" if action.position else ""
