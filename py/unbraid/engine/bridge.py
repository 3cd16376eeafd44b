"""Requests to Prolog, under limits of time and memory."""

from __future__ import annotations

import itertools
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from unbraid.engine import runtime
from unbraid.engine.decoding import decode
from unbraid.engine.encoding import protocol_text
from unbraid.engine.errors import RequestFault, Stopped
from unbraid.engine.wire import Message, quoted
from unbraid.model.protocol import Protocol

_MEGABYTE = 2**20
_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.6
_UNLIMITED_STACK_BYTES = 1024 * _MEGABYTE


class Limits(NamedTuple):
    """`deadline` is on `time.monotonic`. `megabytes` is what a request may add to the process."""

    deadline: float | None = None
    megabytes: int | None = None


NO_LIMITS = Limits()

#: Prolog holds one protocol. Hold this to keep other threads out between related requests.
exclusive = threading.RLock()
_current: tuple[Protocol, str] | None = None
_abandoned: runtime.Task | None = None
_tickets = itertools.count(1)


def call(
    protocol: Protocol,
    area: str,
    request: object,
    limits: Limits = NO_LIMITS,
    *,
    on_progress: Callable[[Any], None] | None = None,
) -> Any:
    """The reply of `Area:request/2`, with the protocol loaded.

    Raises `Stopped` when a limit ends the request, and `RequestFault` when it fails or throws.
    """
    global _current
    with exclusive:
        # A request that was cut short may leave a cache half built. A new load drops them all.
        last, _current = _current, None
        text = last[1] if last and last[0] is protocol else protocol_text(protocol)
        if not last or text != last[1]:
            _serve(protocol, "protocol", text, limits, None)
        reply = _serve(protocol, area, Message().text(request), limits, on_progress)
        _current = protocol, text
        return reply


def call_as_is(protocol: Protocol, area: str, request: object, limits: Limits) -> Any:
    """Like `call` without a new load, to ask what a stopped request left behind."""
    with exclusive:
        return _serve(protocol, area, Message().text(request), limits, None)


def is_stuck() -> bool:
    """Prolog is still inside a built-in that ignored the order to stop."""
    return _abandoned is not None and not _abandoned.done.is_set()


def _serve(
    protocol: Protocol,
    area: str,
    message: str,
    limits: Limits,
    on_progress: Callable[[Any], None] | None,
) -> Any:
    ticket = next(_tickets)
    # Stacks are copied when they grow, and clauses and tables need room beside them.
    stack = limits.megabytes * _MEGABYTE * 2 // 3 if limits.megabytes else _UNLIMITED_STACK_BYTES
    text = f"job({ticket},{stack},{quoted(area)},{message})"
    task = runtime.serve(text)
    _watch(task, ticket, limits, on_progress)
    outcome = decode(task.result(), protocol)
    if outcome.name == "fault":
        raise RequestFault(f"Prolog raised {outcome.args[0]}")
    if outcome.name == "stopped":
        raise Stopped("memory")
    return outcome.args[0]


def _watch(
    task: runtime.Task, ticket: int, limits: Limits, on_progress: Callable[[Any], None] | None
) -> None:
    """Returns when the task has ended."""
    ceiling = limits.megabytes and _resident_bytes() + limits.megabytes * _MEGABYTE
    try:
        while not task.done.wait(_TICK_SECONDS):
            if limits.deadline is not None and time.monotonic() >= limits.deadline:
                raise Stopped("time")
            if ceiling and _resident_bytes() > ceiling:
                raise Stopped("memory")
            if on_progress and (progress := _signal("progress", ticket)) != "none":
                on_progress(progress)
    except BaseException:
        _stop(task, ticket)
        raise


def _stop(task: runtime.Task, ticket: int) -> None:
    """The order is repeated, since it may come before the request has begun."""
    global _abandoned
    _abandoned, task.wanted = task, False
    patience = time.monotonic() + _GRACE_SECONDS
    while not task.done.is_set() and time.monotonic() < patience:
        _signal("stop", ticket)
        task.done.wait(_TICK_SECONDS)


def _signal(name: str, ticket: int) -> Any:
    return decode(runtime.signal(f"{name}({ticket})"), None)


def _resident_bytes() -> int:
    try:
        with open("/proc/self/statm", "rb") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024
