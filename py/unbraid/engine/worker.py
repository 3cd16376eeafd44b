"""The inside of a process that `Workers` started: calls come in, and answers go out, pickled."""

from __future__ import annotations

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any, NoReturn

from unbraid.engine import bridge, runtime

# Standard output moves here, so that nothing a call prints can be taken for an answer.
_answers = -1


def serve() -> NoReturn:
    """Answers calls until the parent closes the pipe."""
    global _answers
    _answers = os.dup(1)
    os.dup2(2, 1)
    runtime.start()
    calls: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        function, args, kwargs = calls.get()
        try:
            answer = "returned", function(*args, **kwargs)
        except Exception as error:
            answer = "raised", error
        _send(*answer, bridge.is_stuck())


def tell(news: object) -> None:
    """Passes news to the parent's listener."""
    _send("told", news)


def _listen(calls: SimpleQueue[Any]) -> NoReturn:
    """Ends the process as soon as the parent is gone, also in the middle of a call."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _send(*message: object) -> None:
    try:
        with open(_answers, "wb", closefd=False) as answers:
            answers.write(pickle.dumps(message))
    except BrokenPipeError:
        os._exit(0)
