"""`unbraid analyze`."""

from __future__ import annotations

import os
from collections.abc import Sequence

import click

from unbraid.cli.common import SPEC, Exit, examples, show_diagnostics, timeout_option
from unbraid.defaults import DEFAULT_MEMORY, LEAST_MEMORY
from unbraid.model.diagnostics import Diagnostic, SpecError
from unbraid.model.goals import Verdict
from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis

_OUTPUT = click.Path(dir_okay=False, writable=True, readable=False)


def _goal_names(ctx: click.Context, _: click.Parameter, prefix: str) -> list[str]:
    """For shell completion."""
    from unbraid.syntax.reader import read_file

    try:
        specs = [spec for spec in ctx.params.get("specs") or ctx.args if os.path.isfile(spec)]
        names = [goal.name for spec in specs for goal in read_file(spec).goals]
    except SpecError:
        return []
    return [name for name in dict.fromkeys(names) if name.startswith(prefix) and name.isprintable()]


@click.command(
    "analyze",
    epilog=examples(
        "unbraid analyze demo.braid",
        "unbraid analyze protocol.maude --goal 0 --timeout 300",
        "unbraid analyze demo.braid --html attack.html",
        "unbraid analyze *.braid --jobs 4 --json > results.json",
    ),
)
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True, type=SPEC)
@click.option(
    "--goal",
    "-g",
    "goals",
    metavar="NAME",
    multiple=True,
    shell_complete=_goal_names,
    help="Decide only this goal. May be repeated. Goals of a .maude file are numbers.",
)
@timeout_option("How long each goal may take.")
@click.option(
    "--memory",
    metavar="MB",
    type=click.IntRange(LEAST_MEMORY, 2**24),
    default=DEFAULT_MEMORY,
    show_default=True,
    help="How much memory each goal may take.",
)
@click.option(
    "--max-sessions",
    metavar="N",
    type=click.IntRange(0),
    help="Give up after clearing this many sessions.",
)
@click.option(
    "--jobs",
    "-j",
    metavar="N",
    type=click.IntRange(1),
    help="Worker processes. By default they start when goals turn out to be slow.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of text.")
@click.option(
    "--chart/--no-chart",
    default=None,
    help="Draw attacks as charts, or list their messages. By default a terminal gets charts.",
)
@click.option("--html", type=_OUTPUT, help="Write a page on which to step through the attacks.")
@click.option("--svg", type=_OUTPUT, help="Write each attack as an SVG chart.")
@click.option("--mermaid", type=_OUTPUT, help="Write each attack as a Mermaid diagram.")
@click.pass_context
def command(
    ctx: click.Context,
    /,
    specs: tuple[str, ...],
    goals: tuple[str, ...],
    timeout: float,
    memory: int,
    max_sessions: int | None,
    jobs: int | None,
    as_json: bool,
    chart: bool | None,
    **outputs: str | None,
) -> None:
    """Find an attack on each goal, or prove that there is none.

    A SPEC is a .braid or .maude file, or - for standard input. The exit code is 0 if every goal
    came out as wanted, 1 if one did not, 2 for bad input, 3 if a goal stayed unknown, and 4 for a
    fault of the tool.
    """
    from unbraid.engine import runtime

    runtime.start()  # Prolog starts while the files are read.

    from unbraid import api
    from unbraid.cli.output import Output, check_destinations, write_files

    files = {kind: path for kind, path in outputs.items() if path is not None}
    check_destinations(files, specs)
    protocols, all_read = _load(specs)
    if not protocols:
        ctx.exit(Exit.BAD_INPUT)
    output = Output(api.select_goals(protocols, goals or None), len(specs) > 1, as_json, chart)
    interrupted = False
    try:
        api.analyze_all(
            protocols,
            goals or None,
            timeout=timeout,
            memory=memory,
            max_sessions=max_sessions,
            jobs=jobs,
            on_result=output.result,
            on_warning=output.warning,
            on_progress=output.progress,
        )
    except KeyboardInterrupt:
        interrupted = True
    analyses = output.finish()
    write_files(files, analyses)
    ctx.exit(Exit.INTERRUPTED if interrupted else _exit_code(analyses, all_read))


def _load(specs: Sequence[str]) -> tuple[list[Protocol], bool]:
    """The protocols, and whether that is all of them. A bad file does not stop the others."""
    from unbraid import api

    protocols, distinct = [], dict.fromkeys(specs)
    for spec in distinct:
        try:
            protocol = api.load(spec)
            if not protocol.goals:
                remedy = "Add one. `unbraid check` and `unbraid simulate` need none."
                nothing = Diagnostic("error", f"{protocol.file} has no goals", None, remedy)
                raise SpecError([*protocol.warnings, nothing])
            protocols.append(protocol)
        except SpecError as error:
            show_diagnostics(error.diagnostics)
    return protocols, len(protocols) == len(distinct)


def _exit_code(analyses: Sequence[Analysis], all_read: bool) -> Exit:
    results = [result for analysis in analyses for result in analysis.results]
    if any(result.fault for result in results):
        return Exit.FAULT
    if not all_read:
        return Exit.BAD_INPUT
    if any(result.verdict not in (result.wanted, Verdict.UNKNOWN) for result in results):
        return Exit.GOAL_FAILED
    if any(result.verdict == Verdict.UNKNOWN for result in results):
        return Exit.UNKNOWN
    return Exit.OK
