"""One run of the benchmark: its settings, and the measurements that several sections share."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from bench.analyser import code_fingerprint, run_unbraid
from bench.corpus import Goal
from bench.journal import Journal, fingerprint
from bench.process import Measurement

_T = TypeVar("_T")
_R = TypeVar("_R")


@dataclass(frozen=True)
class Run:
    journal: Journal
    goals: list[Goal]
    scratch: Path
    images: Path | None
    maude_npa: Path | None
    scyther: Path | None
    cap: int
    timeout: int
    jobs: int
    partial: bool = False

    @cached_property
    def code(self) -> str:
        return code_fingerprint()

    def each(self, work: Callable[[_T], _R], items: Iterable[_T]) -> list[_R]:
        """Do the work on `jobs` items at a time. An interrupt drops those that have not begun."""
        pool = ThreadPoolExecutor(self.jobs)
        try:
            return list(pool.map(work, items))
        finally:
            pool.shutdown(cancel_futures=True)

    def unbraid(self, case: str, files: list[Path], *options: str) -> Measurement:
        options += ("--timeout", str(self.timeout))
        stamp = fingerprint(files, self.code, options)
        return self.journal.measure("unbraid", case, stamp, lambda: run_unbraid(*files, *options))

    def goal(self, goal: Goal) -> Measurement:
        return self.unbraid(goal.label, [goal.path], "--goal", goal.name)

    def goals_of(self, file: str) -> list[Goal]:
        return [goal for goal in self.goals if goal.file == file]
