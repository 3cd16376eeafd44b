"""Gathers the outcomes of a batch into reports, and tells the caller as they come."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from unbraid.api.options import Options
from unbraid.api.reports import Report, result_of
from unbraid.engine.analysis import Job, News, Outcome
from unbraid.engine.batch import Batch
from unbraid.model.diagnostics import Diagnostic
from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult


class Collector:
    """A warning that several goals share is told once."""

    def __init__(self, protocols: Sequence[Protocol], options: Options) -> None:
        self._protocols = protocols
        self._results: dict[Protocol, dict[str, GoalResult]] = {p: {} for p in protocols}
        self._warnings: dict[Protocol, list[Diagnostic]] = {p: [] for p in protocols}
        self._on_result = options.get("on_result")
        self._on_warning = options.get("on_warning")
        self._on_progress = options.get("on_progress")

    def run(self, jobs: Sequence[Job], batch: Batch) -> tuple[Report, ...]:
        try:
            for job, outcome in zip(jobs, batch.outcomes(), strict=True):
                self._record(job, outcome)
        except KeyboardInterrupt:
            for job, outcome in batch.finished_early():
                self._record(job, outcome)
            raise
        finally:
            batch.close()
        for protocol in self._protocols:
            self._warn(protocol, ())
        return tuple(
            Report(p, tuple(self._results[p].values()), tuple(self._warnings[p]))
            for p in self._protocols
        )

    def hear(self, job: Job, news: News) -> None:
        self._warn(job.protocol, news.warnings)
        if news.progress and self._on_progress:
            self._on_progress(news.progress)

    def _record(self, job: Job, outcome: Outcome) -> None:
        self._warn(job.protocol, outcome.warnings)
        result = result_of(job.protocol, outcome.result)
        self._results[job.protocol][result.goal] = result
        if self._on_result:
            self._on_result(job.protocol, result)

    def _warn(self, protocol: Protocol, warnings: Iterable[Diagnostic]) -> None:
        for warning in (*protocol.warnings, *warnings):
            if warning not in self._warnings[protocol]:
                self._warnings[protocol].append(warning)
                if self._on_warning:
                    self._on_warning(protocol, warning)
