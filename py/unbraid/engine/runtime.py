"""SWI-Prolog in this process, on a thread of its own.

Prolog's global variables and tables belong to a thread, so every request runs on the same one.
That also leaves the caller free to watch the clock and to take Ctrl-C. Signals to a request go
through a second thread. It joins Prolog at the start, since a thread that joins during a request
inherits streams that the request is about to close.
"""

from __future__ import annotations

import atexit
import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

from unbraid.engine import cache
from unbraid.engine.errors import EngineError
from unbraid.engine.installation import (
    locale_settings,
    missing_swipl,
    prolog_directory,
    swipl_program,
)
from unbraid.engine.wire import quoted

# Prolog recurses in C on deep terms. The pages are only used when it does.
_C_STACK_BYTES = 256 * 2**20


class Task:
    """A function that Prolog's thread runs in its turn, unless it is no longer `wanted`."""

    def __init__(self, function: Callable[[], object]) -> None:
        self.done = threading.Event()
        self.wanted = True
        self._function = function
        self._result: Any = None

    def run(self) -> None:
        try:
            if self.wanted:
                self._result = self._function()
        except Exception as error:
            self._result = error
        self.done.set()

    def result(self) -> Any:
        self.done.wait()
        if isinstance(self._result, Exception):
            raise self._result
        return self._result


_tasks: SimpleQueue[Task] = SimpleQueue()
_signals: SimpleQueue[Task] = SimpleQueue()
_starting = threading.Lock()
_owner: int | None = None
_core: Any = None
# Prolog goes on using its arguments after it has started.
_arguments: Any = None


def start() -> None:
    """Starts Prolog in the background, once."""
    global _owner
    if is_forked():
        raise EngineError("Prolog does not survive a fork: start processes with the `spawn` method")
    with _starting:
        if _owner is None:
            _owner = os.getpid()
            usual = threading.stack_size(_C_STACK_BYTES)
            _tasks.put(_booting)
            threading.Thread(target=_work, args=(_tasks,), name="prolog", daemon=True).start()
            threading.stack_size(usual)


def is_forked() -> bool:
    """This process is a copy of the one that started Prolog, without Prolog's thread."""
    return _owner not in (None, os.getpid())


def wait_until_ready() -> None:
    """Raises `EngineError` if Prolog cannot start."""
    start()
    _booting.result()


def submit(function: Callable[[], object]) -> Task:
    """Queues the function for Prolog's thread."""
    wait_until_ready()
    return _queue(_tasks, function)


def serve(text: str) -> Task:
    """Queues `bridge:serve/2`."""
    return submit(lambda: _ask("serve", text))


def signal(text: str) -> str:
    """The reply of `bridge:signal/2`, which runs beside the request under way."""
    return str(_queue(_signals, lambda: _ask("signal", text)).result())


def prolog_version() -> str:
    """The name and version of the SWI-Prolog in use."""
    wait_until_ready()
    number = _core.PL_VERSION
    return f"SWI-Prolog {number // 10000}.{number // 100 % 100}.{number % 100}"


def load_module(path: str) -> None:
    """Loads a Prolog file, on Prolog's thread. A load goes on after errors, so count them."""
    from pyswip import Prolog

    load = f"statistics(errors, N), use_module({quoted(path)}, []), statistics(errors, N)"
    if not list(Prolog.query(f"catch(({load}), _, fail)")):
        raise EngineError(f"{path} could not be loaded. Install unbraid again")


def _ask(predicate: str, text: str) -> str:
    """Calls `bridge:predicate(+Text, -Reply)`. The text goes in as a string, not as a query."""
    core = _core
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


def _queue(queue: SimpleQueue[Task], function: Callable[[], object]) -> Task:
    task = Task(function)
    queue.put(task)
    return task


def _work(queue: SimpleQueue[Task]) -> None:
    while True:
        queue.get().run()


def _leave() -> None:
    """Where the program started Prolog itself, its clean-up at exit wants no other thread left."""
    for queue in (_signals, _tasks):
        _queue(queue, _core._lib.PL_thread_destroy_engine).done.wait(1)


def _boot() -> None:
    global _core
    boot = None
    if "pyswip" in sys.modules:
        _core = sys.modules["pyswip.core"]
        _core.PL_thread_attach_engine(None)
        atexit.register(_leave)
    else:
        program = None if os.environ.get("LIBSWIPL_PATH") else swipl_program()
        boot = cache.prepare(program) if program else None
        settings = locale_settings()
        if boot:
            settings |= {"LIBSWIPL_PATH": boot.swipl.library, "SWI_HOME_DIR": boot.swipl.home}
        with _environment(settings):
            if boot:
                _initialise(boot)
            _core = _import_pyswip()
    if not (boot and boot.state):
        load_module(os.path.join(prolog_directory(), "bridge", "bridge.pl"))
    threading.Thread(target=_work, args=(_signals,), name="prolog signals", daemon=True).start()
    _queue(_signals, lambda: _core.PL_thread_attach_engine(None)).result()


def _initialise(boot: cache.Boot) -> None:
    """Starts Prolog ahead of pyswip, which takes no options."""
    global _arguments
    words = ["unbraid", f"--home={boot.swipl.home}", "--nosignals", "--no-tty", *cache.FLAGS]
    words[1:1] = ["-x", boot.state] if boot.state else []
    _arguments = (ctypes.c_char_p * (len(words) + 1))(*map(os.fsencode, words), None)
    try:
        library = ctypes.CDLL(boot.swipl.library, ctypes.RTLD_GLOBAL)
    except OSError as error:
        raise missing_swipl(f"its library does not load: {error}") from None
    if not library.PL_initialise(len(words), _arguments):
        raise EngineError("SWI-Prolog does not start")


def _import_pyswip() -> Any:
    usual_exit = sys.exit
    try:
        from pyswip import core
    except Exception:
        raise missing_swipl(
            "it does not start" if swipl_program() else "it was not found"
        ) from None
    finally:
        sys.exit = usual_exit
    # It would clean up from a thread that is not Prolog's.
    atexit.unregister(core.cleanupProlog)
    return core


@contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    usual = {name: os.environ[name] for name in settings if name in os.environ}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in settings:
            del os.environ[name]
        os.environ.update(usual)


_booting = Task(_boot)
