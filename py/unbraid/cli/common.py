"""What the commands share: exit codes, the SPEC argument, and the way problems are shown."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum

import click

from unbraid.model.diagnostics import Diagnostic

EXAMPLES_WIDTH = 100

#: Completes file names in a shell. The reader reports a file that it cannot open.
SPEC = click.Path(allow_dash=True, readable=False)


class Exit(IntEnum):
    OK = 0
    GOAL_FAILED = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    FAULT = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def examples(*lines: str) -> str:
    """The end of a command's help."""
    return "\b\nExamples:\n" + "\n".join(f"  {line}" for line in lines)


def show_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    """On standard error."""
    for diagnostic in diagnostics:
        from unbraid.report.diagnostics import diagnostic_text

        click.echo(diagnostic_text(diagnostic), err=True)
