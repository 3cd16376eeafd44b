"""A saved attack against a specification that may have changed."""

from __future__ import annotations

import time

from unbraid.engine import bridge, runtime
from unbraid.engine.analysis import AREA, Settings
from unbraid.engine.errors import Stopped
from unbraid.engine.explanations import unsupported
from unbraid.engine.traces import trace_term
from unbraid.engine.wire import struct
from unbraid.model.protocol import Protocol
from unbraid.model.results import Replay, Trace


def recheck(protocol: Protocol, name: str, trace: Trace, settings: Settings) -> Replay:
    """Runs the trace through the process rules, and tests the goal of that name on it."""
    goal = next((goal for goal in protocol.goals if goal.name == name), None)
    if goal is None:
        return Replay(name, trace, "the specification has no such goal")
    if goal.unsupported:
        return Replay(name, trace, unsupported(goal), decided=False)
    if not 1 <= trace.alternative <= len(goal.patterns):
        return Replay(name, trace, f"the goal has no pattern number {trace.alternative}")
    runtime.wait_until_ready()
    request = struct("recheck", name, trace_term(protocol, trace, goal))
    try:
        with bridge.exclusive:
            limits = bridge.Limits(time.monotonic() + settings.timeout, settings.memory)
            reply = bridge.call(protocol, AREA, request, limits)
    except Stopped as stop:
        return Replay(name, trace, f"stopped at {settings.limit(stop)}", decided=False)
    if reply == "ok":
        return Replay(name, trace)
    event, why = reply.args
    return Replay(name, trace, why, event or None)
