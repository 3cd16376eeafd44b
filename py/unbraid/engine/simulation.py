"""Honest runs, from `prolog/semantics/simulation.pl`."""

from __future__ import annotations

import time

from unbraid.engine.bridge import Limits, call
from unbraid.engine.errors import Stopped
from unbraid.engine.traces import trace_from
from unbraid.engine.wire import Struct, struct
from unbraid.model.protocol import Protocol
from unbraid.model.simulation import Coverage, HonestRun, Part, Simulation

# Prolog stops looking by itself. This is for replaying what it has found.
_GRACE_SECONDS = 5
_MEGABYTES = 512
_LONGEST_SECONDS = 10**9


def simulate(protocol: Protocol, most_runs: int, seconds: float) -> Simulation:
    """At most so many runs, looked for during so many seconds."""
    seconds = min(seconds, _LONGEST_SECONDS)
    limits = Limits(time.monotonic() + 2 * seconds + _GRACE_SECONDS, _MEGABYTES)
    request = struct("simulate", most_runs, round(seconds * 1000))
    try:
        runs, stuck, coverage, bounds = call(protocol, "simulation", request, limits).args
    except Stopped as stopped:
        return Simulation((), bounds=(stopped.limit,))
    return Simulation(
        tuple(_run(protocol, run) for run in runs),
        _run(protocol, stuck[0]) if stuck else None,
        tuple(Coverage(*paths.args) for paths in coverage),
        tuple(bounds),
    )


def _run(protocol: Protocol, run: Struct) -> HonestRun:
    parts, trace = run.args
    return HonestRun(tuple(_part(*part.args) for part in parts), trace_from(protocol, trace))


def _part(role: str, instance: int, branches: list[int], finished: str) -> Part:
    return Part(role, instance, tuple(branches), finished == "true")
