"""An order of the same run in which messages arrive as soon as they are sent."""

from __future__ import annotations

from collections.abc import Sequence

from unbraid.model.results import Event


def is_delivery(send: Event, receive: Event) -> bool:
    """Whether one honest instance receives just what another sends."""
    return (
        (send.action, receive.action) == ("send", "receive")
        and send.term == receive.term
        and not (send.intruder or receive.intruder or _same_instance(send, receive))
    )


def promptly(events: Sequence[Event]) -> list[Event]:
    """Moves each receive up to its send, where the receiver only picks branches in between.

    Every instance keeps its own order, and every term is still sent before it is received.
    """
    ordered: list[Event] = []
    for event in events:
        at = _waiting_send(ordered, event)
        if at is None:
            ordered.append(event)
            continue
        send, *between = ordered[at:]
        forks = [other for other in between if _same_instance(other, event)]
        others = [other for other in between if not _same_instance(other, event)]
        ordered[at:] = [*forks, send, event, *others]
    return ordered


def _waiting_send(ordered: list[Event], receive: Event) -> int | None:
    if receive.action != "receive" or receive.intruder:
        return None
    for at in reversed(range(len(ordered))):
        event = ordered[at]
        if _same_instance(event, receive) and event.action not in ("choose", "test"):
            return None
        has_arrived = at + 1 < len(ordered) and is_delivery(event, ordered[at + 1])
        if event.learnt and is_delivery(event, receive) and not has_arrived:
            return at
    return None


def _same_instance(one: Event, other: Event) -> bool:
    return (one.role, one.instance) == (other.role, other.instance)
