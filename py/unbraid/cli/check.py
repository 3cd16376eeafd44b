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
    from unbraid.checks.protocol import check_protocol
    from unbraid.report.safe import printable
    from unbraid.report.wording import count
    from unbraid.syntax.reader import read_file
    from unbraid.syntax.salvage import PartlyRead

    # Unlike `api.load`, this goes on after an error.
    try:
        protocol = read_file(spec)
        problems = (*check_protocol(protocol), *api.check(protocol))
    except SpecError as error:
        remains = error.remains if isinstance(error, PartlyRead) else None
        problems = (*error.diagnostics, *(api.check(remains) if remains else ()))
    show_diagnostics(sorted(problems, key=lambda problem: problem.position or ()))
    errors = sum(problem.severity == "error" for problem in problems)
    if errors:
        parts = [count(errors, "error")]
    else:
        roles = sum(not role.intruder for role in protocol.roles)
        parts = [count(roles, "role"), count(len(protocol.goals), "goal")]
    if warnings := len(problems) - errors:
        parts.append(count(warnings, "warning"))
    click.echo(printable(f"{spec}: {', '.join(parts if problems else [*parts, 'no problems'])}"))
    return not errors
