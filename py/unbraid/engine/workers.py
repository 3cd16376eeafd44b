"""An executor whose processes fail one by one.

`ProcessPoolExecutor` gives up all its work when one process dies, cannot interrupt a call, and
runs the user's main module again in each process.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# The path is the parent's, without the working folder, whose files must not shadow modules.
_START = """
import sys
sys.setrecursionlimit(int(sys.argv[1]))
sys.path[:] = sys.argv[2:]
from unbraid.engine.worker import serve
serve()
"""


class WorkerDied(Exception):
    """The process ended before it answered."""


class Workers(Executor):
    """Up to `count` processes, each started when there is work for it.

    What a call passes to `worker.tell` reaches `listener`, on another thread.
    """

    def __init__(self, count: int, listener: Callable[[Any], None]) -> None:
        self._threads = ThreadPoolExecutor(count)
        self._listener = listener
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._threads.submit(self._call, (fn, args, kwargs))

    def reserve(self) -> threading.Event:
        """Keeps one place empty until the event is set, while the caller itself works."""
        released = threading.Event()
        self._threads.submit(released.wait)
        return released

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, the calls under way are ended too."""
        self._threads.shutdown(wait and not cancel_futures, cancel_futures=cancel_futures)
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        self._threads.shutdown()
        for process in self._processes.values():
            _reap(process)

    def _call(self, request: object) -> Any:
        process = self._own_process()
        assert process.stdin and process.stdout
        try:
            process.stdin.write(pickle.dumps(request))
            process.stdin.flush()
            while (message := pickle.load(process.stdout))[0] == "told":
                self._listener(message[1])
        except (EOFError, OSError, pickle.UnpicklingError):
            code = _reap(process)
            how = f"signal {-code}" if code < 0 else f"exit code {code}"
            raise WorkerDied(f"ended with {how}") from None
        kind, value, spent = message
        if spent:
            _reap(process)
        if kind == "raised":
            raise value
        return value

    def _own_process(self) -> subprocess.Popen[bytes]:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise WorkerDied("was not started")
            if thread not in self._processes or self._processes[thread].poll() is not None:
                path = filter(None, map(os.fspath, sys.path))
                # A session of its own keeps the terminal's Ctrl-C for the parent.
                self._processes[thread] = subprocess.Popen(
                    [sys.executable, "-c", _START, str(sys.getrecursionlimit()), *path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    start_new_session=True,
                )
            return self._processes[thread]


def _reap(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()
    return process.wait()
