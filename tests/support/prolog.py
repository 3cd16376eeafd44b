"""Run Prolog goals on a loaded protocol."""

import functools
import time
from pathlib import Path

from unbraid.engine import runtime
from unbraid.engine.bridge import Limits, call
from unbraid.engine.installation import prolog_directory
from unbraid.engine.wire import pair, struct

ALWAYS_VISIBLE = ("algebra/algebra", "model/protocol")


@functools.cache
def _load_probe():
    runtime.submit(lambda: runtime.load_module(str(Path(__file__).with_name("probe.pl")))).result()


def solutions(protocol, goal, *, modules=(), limit=1000, timeout=30, megabytes=None, **inputs):
    """A dict of bindings for each solution of the goal's text.

    The goal sees the exports of the algebra, the protocol and `modules`, which are paths under
    prolog/, or absolute. `inputs` bind its variables to terms, lists, numbers, strings (atoms) or
    `struct`s. Variables that start with `_` are left out of the answer.
    """
    _load_probe()
    files = [str(Path(prolog_directory(), module)) for module in (*ALWAYS_VISIBLE, *modules)]
    request = struct("solve", files, goal, [pair(*item) for item in inputs.items()], limit)
    reply = call(protocol, "probe", request, Limits(time.monotonic() + timeout, megabytes))
    return [dict(binding.args for binding in solution) for solution in reply]


def solve(protocol, goal, **options):
    """The first solution, or None."""
    return next(iter(solutions(protocol, goal, limit=1, **options)), None)
