"""What the commands share: exit codes, the SPEC argument, and the way problems are shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import Any, TypeVar

import click

from unbraid.defaults import DEFAULT_TIMEOUT
from unbraid.model.diagnostics import Diagnostic

_Command = TypeVar("_Command", bound=Callable[..., Any])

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


def timeout_option(help_text: str) -> Callable[[_Command], _Command]:
    return click.option(
        "--timeout",
        metavar="SECONDS",
        type=float,
        default=DEFAULT_TIMEOUT,
        show_default=True,
        callback=_positive,
        help=help_text,
    )


def _positive(_ctx: click.Context, _param: click.Parameter, seconds: float) -> float:
    """`FloatRange` would let `nan` through."""
    if not seconds > 0:
        raise click.BadParameter(f"{seconds:g} is not a positive number of seconds.")
    return seconds


def show_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    """On standard error."""
    for diagnostic in diagnostics:
        from unbraid.report.diagnostics import diagnostic_text

        click.echo(diagnostic_text(diagnostic), err=True)
