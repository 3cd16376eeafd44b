"""The `unbraid` command. Each subcommand is imported only when it is used."""

from __future__ import annotations

import importlib
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, TextIO

import click

from unbraid.cli.common import Exit, examples, show_diagnostics
from unbraid.engine.errors import EngineError
from unbraid.model.diagnostics import Diagnostic, SpecError

COMMANDS = (
    "analyze",
    "check",
    "new",
    "replay",
    "simulate",
    "strands",
    "shell",
    "convert",
    "paper",
    "completion",
)


class Commands(click.Group):
    """Finds each command in `cli/NAME.py`, and turns what it raises into a message and a code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"unbraid.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}. {_suggestion(args[0])}".strip())
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _exit_codes(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _exit_codes(ctx):
            return super().invoke(ctx)


@contextmanager
def _exit_codes(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except (click.ClickException, click.exceptions.Exit):
        raise
    except (KeyboardInterrupt, click.Abort):
        ctx.exit(Exit.INTERRUPTED)
    except BrokenPipeError:
        ctx.exit(Exit.CLOSED_PIPE)
    except SpecError as error:
        show_diagnostics(error.diagnostics)
        ctx.exit(Exit.BAD_INPUT)
    except Exception as error:
        if os.environ.get("UNBRAID_DEBUG"):
            raise
        show_diagnostics([_fault(error)])
        ctx.exit(Exit.FAULT)


def _suggestion(word: str) -> str:
    from difflib import get_close_matches

    if os.path.isfile(word):
        return "To analyse that file, put `analyze` before its name."
    return "".join(f"Did you mean {name!r}?" for name in get_close_matches(word, COMMANDS, 1))


def _fault(error: Exception) -> Diagnostic:
    if isinstance(error, EngineError | OSError):
        return Diagnostic("error", str(error))
    return Diagnostic(
        "error",
        f"a fault in unbraid: {type(error).__name__}: {error}",
        remedy="please report it, with what the same command prints under UNBRAID_DEBUG=1",
    )


def _show_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted or ctx.resilient_parsing:
        return
    from unbraid import __version__
    from unbraid.engine.runtime import prolog_version

    click.echo(f"unbraid {__version__}")
    click.echo(prolog_version())
    ctx.exit()


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples(
        "unbraid new demo",
        "unbraid analyze demo.braid",
        "unbraid analyze protocol.maude --goal 0 --html attack.html",
    ),
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the versions of unbraid and SWI-Prolog, and exit.",
)
def cli() -> None:
    """Find attacks on cryptographic protocols with choice, or prove that there are none.

    A specification is a .braid file, or a Maude-NPA .maude file.
    """


def _writable(stream: TextIO | None) -> TextIO:
    """One that takes any text, also where the caller closed it or its encoding is narrow."""
    stream = stream or open(os.devnull, "w")  # noqa: SIM115 - it lasts as long as the process
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return stream


def main() -> NoReturn:
    """Runs the command line, and ends the process."""
    sys.stdout, sys.stderr = _writable(sys.stdout), _writable(sys.stderr)
    code: object = Exit.OK
    try:
        cli(prog_name="unbraid")
    except SystemExit as stop:
        code = stop.code or Exit.OK
    except KeyboardInterrupt:
        code = Exit.INTERRUPTED
    except BrokenPipeError:
        code = Exit.CLOSED_PIPE
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except BrokenPipeError:
            code = Exit.CLOSED_PIPE
        except OSError:
            code = Exit.FAULT
    # Taking Python and Prolog apart would cost more than a small analysis does.
    os._exit(code if isinstance(code, int) else Exit.FAULT)
