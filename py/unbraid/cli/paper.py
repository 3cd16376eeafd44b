"""`unbraid paper`."""

from __future__ import annotations

import sys

import click

from unbraid.cli.common import Exit, examples

_WIDTH = 100


@click.command(epilog=examples("unbraid paper", "unbraid paper --brief"))
@click.option("--brief", is_flag=True, help="Leave out the strands and the attacks.")
@click.pass_context
def command(ctx: click.Context, brief: bool) -> None:
    """Run the examples and experiments of the paper.

    Prints each claim of "Strand Spaces with Choice via a Process Algebra Semantics" beside the
    result just computed. Exits with 1 if a result is not the expected one.
    """
    from unbraid.paper import findings, specs_directory
    from unbraid.report.safe import printable
    from unbraid.report.terminal import print_result

    section, outcomes = "", []
    for finding in findings():
        if finding.section != section:
            section = finding.section
            click.secho(f"{section}\n", bold=True)
        _field("paper", finding.claim)
        _field("result", finding.result)
        _field("note", finding.remark if finding.expected else "THIS IS NOT THE EXPECTED RESULT.")
        _field("file", finding.file)
        click.echo()
        if not brief:
            if finding.listing:
                click.echo("".join(f"  {line}\n" for line in finding.listing))
            for protocol, attack in finding.attacks:
                print_result(protocol, attack, sys.stdout)
        outcomes.append(finding.expected)
    click.echo(f"{sum(outcomes)} of {len(outcomes)} results are as expected.")
    click.echo(printable(f"The files are in {specs_directory()}"))
    ctx.exit(Exit.OK if all(outcomes) else Exit.GOAL_FAILED)


def _field(label: str, text: str) -> None:
    from textwrap import wrap

    start = f"  {label + ':':<8}"
    for line in wrap(text, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start)):
        click.echo(line)
