"""`unbraid check`."""

from __future__ import annotations

import click

from unbraid.cli.common import SPEC, Exit, examples, show_diagnostics
from unbraid.model.diagnostics import SpecError


@click.command(epilog=examples("unbraid check demo.braid", "unbraid check specs/*.maude"))
@click.argument("specs", metavar="SPEC...", type=SPEC, nargs=-1, required=True)
@click.pass_context
def command(ctx: click.Context, specs: tuple[str, ...]) -> None:
    """Report every problem in each SPEC, without a search.

    Exits with 2 if there is an error. Warnings alone leave the exit code at 0.
    """
    passed = [_check(spec) for spec in specs]
    ctx.exit(Exit.OK if all(passed) else Exit.BAD_INPUT)


def _check(spec: str) -> bool:
    from unbraid import api
    from unbraid.report.safe import printable
    from unbraid.report.wording import count

    try:
        protocol = api.load(spec)
        problems = api.check(protocol)
        roles = sum(not role.intruder for role in protocol.roles)
        parts = [count(roles, "role"), count(len(protocol.goals), "goal")]
    except SpecError as error:
        problems, parts = error.diagnostics, []
    show_diagnostics(problems)
    severities = [problem.severity for problem in problems]
    found = [
        count(severities.count(kind), kind) for kind in ("error", "warning") if kind in severities
    ]
    click.echo(printable(f"{spec}: {', '.join(parts + (found or ['no problems']))}"))
    return "error" not in severities
