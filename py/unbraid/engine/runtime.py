"""SWI-Prolog in this process, on a thread of its own.

Prolog's global variables and tables belong to a thread, so every request runs on the same one.
That also leaves the caller free to watch the clock and to take Ctrl-C.
"""

from __future__ import annotations

import atexit
import ctypes
import os
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

from unbraid.engine.errors import EngineError
from unbraid.engine.installation import prolog_directory
from unbraid.engine.wire import quoted

# Prolog recurses in C on deep terms. The pages are only used when it does.
_C_STACK_BYTES = 256 * 2**20


class Task:
    """A function that Prolog's thread runs in its turn."""

    def __init__(self, function: Callable[[], str]) -> None:
        self.done = threading.Event()
        self._function = function
        self._result: str | Exception = ""

    def run(self) -> None:
        try:
            _boot()
            self._result = self._function()
        except Exception as error:
            self._result = error
        self.done.set()

    def result(self) -> str:
        self.done.wait()
        if isinstance(self._result, Exception):
            raise self._result
        return self._result


_tasks: SimpleQueue[Task] = SimpleQueue()
_starting = threading.Lock()
_owner: int | None = None
_core: Any = None


def submit(function: Callable[[], str]) -> Task:
    """Queues the function, and starts Prolog if need be."""
    global _owner
    with _starting:
        if _owner is None:
            _owner = os.getpid()
            usual = threading.stack_size(_C_STACK_BYTES)
            threading.Thread(target=_work, name="prolog", daemon=True).start()
            threading.stack_size(usual)
    if _owner != os.getpid():
        raise EngineError("Prolog does not survive a fork: start workers with the `spawn` method")
    task = Task(function)
    _tasks.put(task)
    return task


def prolog_version() -> str:
    """The name and version of the SWI-Prolog in use."""
    number = int(submit(lambda: str(_core.PL_VERSION)).result())
    return f"SWI-Prolog {number // 10000}.{number // 100 % 100}.{number % 100}"


def is_ready() -> bool:
    return _core is not None


def ask(predicate: str, text: str) -> str:
    """Calls `bridge:predicate(+Text, -Reply)` on the calling thread, once Prolog has started."""
    core = _core
    visiting = core.PL_thread_self() < 0
    if visiting:
        core.PL_thread_attach_engine(None)
    frame = core.PL_open_foreign_frame()
    try:
        args = core.PL_new_term_refs(2)
        core.PL_put_chars(args, core.PL_STRING | core.REP_UTF8, -1, text.encode())
        goal = core.PL_predicate(predicate, 2, "bridge")
        reply = ctypes.c_char_p()
        if not (
            core.PL_call_predicate(None, core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION, goal, args)
            and core.PL_get_chars(args + 1, ctypes.byref(reply), core.CVT_STRING | core.REP_UTF8)
        ):
            raise EngineError(f"Prolog did not answer bridge:{predicate}/2")
        return (reply.value or b"").decode()
    finally:
        core.PL_discard_foreign_frame(frame)
        if visiting:
            core._lib.PL_thread_destroy_engine()


def load_module(path: str) -> None:
    """Loads a Prolog file, on Prolog's thread. A load goes on after errors, so count them."""
    from pyswip import Prolog

    load = f"statistics(errors, N), use_module({quoted(path)}, []), statistics(errors, N)"
    if not list(Prolog.query(f"catch(({load}), _, fail)")):
        raise EngineError(f"{path} could not be loaded")


def _work() -> None:
    while True:
        _tasks.get().run()


def _boot() -> None:
    global _core
    if _core is not None:
        return
    usual_exit = sys.exit
    from pyswip import core

    # pyswip wraps sys.exit, and at exit cleans up from a thread that is not Prolog's.
    sys.exit = usual_exit
    atexit.unregister(core.cleanupProlog)
    load_module(os.path.join(prolog_directory(), "bridge", "bridge.pl"))
    _core = core
