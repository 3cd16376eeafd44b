"""Where the results of `analyze` go: the terminal as they come, and JSON and files at the end."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence

import click

from unbraid.cli.common import show_diagnostics
from unbraid.model.diagnostics import Diagnostic, SpecError
from unbraid.model.goals import Goal, Verdict
from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, GoalResult, Progress
from unbraid.report.progress import ProgressLine
from unbraid.report.safe import printable


class Output:
    """Keeps what it has been told, so that an interruption loses nothing."""

    def __init__(
        self,
        goals: Sequence[tuple[Protocol, Goal]],
        name_files: bool,
        as_json: bool,
        chart: bool | None,
    ) -> None:
        self._goals = goals
        self._name_files, self._as_json, self._chart = name_files, as_json, chart
        self._line = ProgressLine(sys.stderr)
        self._results: dict[tuple[Protocol, str], GoalResult] = {}
        self._warnings: dict[Protocol, list[Diagnostic]] = {protocol: [] for protocol, _ in goals}
        self._named: Protocol | None = None

    def progress(self, progress: Progress) -> None:
        self._line.show(progress)

    def warning(self, protocol: Protocol, warning: Diagnostic) -> None:
        if protocol in self._warnings:
            self._warnings[protocol].append(warning)
            if not self._as_json:
                self._begin(protocol)
                show_diagnostics([warning])

    def result(self, protocol: Protocol, result: GoalResult) -> None:
        self._results[protocol, result.goal] = result
        if not self._as_json:
            from unbraid.report.terminal import print_result

            self._begin(protocol)
            print_result(protocol, result, sys.stdout, self._chart)
        elif result.fault:
            self._line.clear()
            show_diagnostics([Diagnostic("error", f"goal {result.goal}: {result.reason}")])

    def finish(self) -> list[Analysis]:
        """Prints the JSON or the tally. A goal that an interruption left out is `unknown`."""
        self._line.clear()
        analyses = [
            Analysis(protocol, self._results_of(protocol), tuple(warnings))
            for protocol, warnings in self._warnings.items()
        ]
        if left := len(self._goals) - len(self._results):
            click.echo(f"interrupted, with {left} of {len(self._goals)} goals to go", err=True)
        if self._as_json:
            from unbraid.report.json_report import json_text

            click.echo(json_text(analyses))
        elif len(self._goals) > 1:
            from unbraid.report.text import summary_text

            click.echo(summary_text([result for a in analyses for result in a.results]))
        return analyses

    def _results_of(self, protocol: Protocol) -> tuple[GoalResult, ...]:
        return tuple(
            self._results.get((protocol, goal.name))
            or GoalResult(goal.name, Verdict.UNKNOWN, goal.wanted, "interrupted")
            for owner, goal in self._goals
            if owner is protocol
        )

    def _begin(self, protocol: Protocol) -> None:
        self._line.clear()
        if self._name_files and protocol is not self._named:
            click.echo("\n" * (self._named is not None) + printable(protocol.file))
            self._named = protocol


def check_destinations(files: Mapping[str, str], specs: Sequence[str]) -> None:
    """A bad path should fail before a long search, not after it."""
    taken = {os.path.realpath(spec) for spec in specs}
    for kind, path in files.items():
        folder = os.path.dirname(path) or os.curdir
        if path in ("", "-"):
            problem = "It takes the name of a file."
        elif not os.path.isdir(folder):
            problem = f"There is no folder {printable(folder)}."
        elif os.path.realpath(path) in taken or path.lower().endswith((".braid", ".maude")):
            problem = f"That would overwrite {printable(path)}."
        else:
            taken.add(os.path.realpath(path))
            continue
        raise click.BadParameter(problem, param_hint=f"--{kind}")


def write_files(files: Mapping[str, str], analyses: Sequence[Analysis]) -> None:
    """`files` has a path for any of `html`, `svg` and `mermaid`."""
    for kind, path in files.items():
        try:
            written = _write(kind, path, analyses)
        except OSError as error:
            message = f"cannot write {path}: {error.strerror}"
            raise SpecError([Diagnostic("error", message)]) from None
        said = f"wrote {', '.join(written)}" if written else f"no attack to draw in {path}"
        click.echo(printable(said), err=True)


def _write(kind: str, path: str, analyses: Sequence[Analysis]) -> list[str]:
    if kind == "html":
        from unbraid.report.html import page_html

        page = page_html(analyses)
        with open(path, "w", encoding="utf-8", errors="replace") as file:
            file.write(page)
        return [path]
    from pathlib import Path

    from unbraid.report.export import write_charts
    from unbraid.report.mermaid import chart_mermaid
    from unbraid.report.svg import chart_svg

    draw = chart_svg if kind == "svg" else chart_mermaid
    return [str(written) for written in write_charts(analyses, Path(path), draw)]
