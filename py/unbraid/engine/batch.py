"""Many goals: in this process while they are quick, in workers once that pays."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

from unbraid.engine import bridge, runtime
from unbraid.engine.analysis import Job, News, Outcome, decide
from unbraid.engine.errors import EngineError
from unbraid.model.goals import Verdict
from unbraid.model.results import GoalResult

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future
    from threading import Event

    from unbraid.engine.workers import Workers

# Starting a worker takes about a quarter of this.
_WORKERS_PAY_AFTER_SECONDS = 0.6
_MOST_WORKERS_BY_DEFAULT = 8
_POLL_SECONDS = 0.1


class Batch:
    """Gives the outcomes in the order of the jobs, wherever each was computed.

    `processes` is how many goals may run at once, or `None` to leave that open. `on_news` hears of
    the job whose outcome is next, on the caller's thread.
    """

    def __init__(
        self,
        jobs: Sequence[Job],
        processes: int | None,
        executor: Executor | None,
        on_news: Callable[[Job, News], None],
    ) -> None:
        self._jobs = jobs
        self._processes = processes or min(_cores(), _MOST_WORKERS_BY_DEFAULT)
        self._patience = 0.0 if processes else _WORKERS_PAY_AFTER_SECONDS
        self._executor = executor
        self._on_news = on_news
        self._futures: dict[int, Future[Outcome]] = {}
        self._news: dict[int, News] = {}
        self._workers: Workers | None = None
        self._reserved: Event | None = None
        self._started = 0.0

    def outcomes(self) -> Iterator[Outcome]:
        if self._executor:
            submit = self._executor.submit
            self._futures = {n: submit(_decide_anywhere, job) for n, job in enumerate(self._jobs)}
        elif runtime.is_forked():
            self._hand_out(range(len(self._jobs)))
        elif len(self._jobs) > 1 and self._processes > 1 and not self._patience:
            # So that a crash costs one goal, none runs here when workers are asked for.
            runtime.wait_until_ready()
            self._hand_out(range(len(self._jobs)))
        else:
            runtime.wait_until_ready()
        self._started = time.monotonic()
        for number in range(len(self._jobs)):
            if number not in self._futures and bridge.is_stuck():
                self._hand_out(range(number, len(self._jobs)))
            yield self._awaited(number) if number in self._futures else self._here(number)

    def finished_early(self) -> Iterator[tuple[Job, Outcome]]:
        """After an interruption, what was decided ahead of its turn."""
        for number, future in sorted(self._futures.items()):
            if future.done() and not future.cancelled() and not future.exception():
                yield self._jobs[number], future.result()

    def close(self) -> None:
        """Ends what is still under way. A caller's executor stays open."""
        for future in self._futures.values():
            future.cancel()
        self._release()
        if self._workers:
            self._workers.shutdown(cancel_futures=True)

    def _here(self, number: int) -> Outcome:
        def hear(news: News) -> None:
            self._on_news(self._jobs[number], news)
            self._consider_workers(number + 1)

        self._consider_workers(number + 1)
        outcome = decide(self._jobs[number], hear)
        self._release()
        return outcome

    def _consider_workers(self, first: int) -> None:
        waiting = range(first, len(self._jobs))
        pays = time.monotonic() - self._started >= self._patience
        if waiting and pays and self._processes > 1 and not self._workers:
            self._reserved = self._pool().reserve()
            self._hand_out(waiting)

    def _release(self) -> None:
        if self._reserved:
            self._reserved.set()

    def _pool(self) -> Workers:
        from unbraid.engine.workers import Workers

        if not self._workers:
            self._workers = Workers(self._processes, lambda item: self._news.update([item]))
        return self._workers

    def _hand_out(self, numbers: Sequence[int]) -> None:
        for n in numbers:
            self._futures[n] = self._pool().submit(decide, self._jobs[n], partial(_tell, n))

    def _awaited(self, number: int) -> Outcome:
        from concurrent.futures import BrokenExecutor, wait

        job, future = self._jobs[number], self._futures[number]
        while not wait([future], _POLL_SECONDS).done:
            if news := self._news.pop(number, None):
                self._on_news(job, news)
        del self._futures[number]
        try:
            return future.result()
        except BrokenExecutor:
            # One death fails every goal of such an executor. Ours lose only the one at fault.
            self._hand_out([number])
            return self._awaited(number)
        except EngineError:
            raise
        except Exception as error:
            reason = f"its worker failed: {error or type(error).__name__}"
            return Outcome(GoalResult(job.goal.name, Verdict.UNKNOWN, job.goal.wanted, reason))


def _decide_anywhere(job: Job) -> Outcome:
    """In a process of a caller's executor, whose Prolog may be stuck, or lost in a fork."""
    with closing(Batch([job], 1, None, lambda _job, _news: None)) as batch:
        return next(batch.outcomes())


def _tell(number: int, news: News) -> None:
    from unbraid.engine.worker import tell

    tell((number, news))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
