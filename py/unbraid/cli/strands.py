"""`unbraid strands`."""

from __future__ import annotations

import click

from unbraid.cli.common import SPEC, examples, show_diagnostics


@click.command(
    epilog=examples("unbraid strands demo.braid", "unbraid strands protocol.maude --intruder")
)
@click.argument("spec", type=SPEC)
@click.option("--intruder", is_flag=True, help="Print the intruder's strands too.")
def command(spec: str, intruder: bool) -> None:
    """Print the constrained strands of SPEC: one for each path of each role.

    {?,n} takes branch n of a choice, and {t = u, n} branch n of an `if`. Choice variables end in ?,
    and fresh variables stand between double colons.
    """
    from unbraid import api
    from unbraid.report.strands import strand_lines
    from unbraid.syntax.limits import PATHS
    from unbraid.transform.cstr_strands import count_paths

    protocol = api.load(spec)
    show_diagnostics(protocol.warnings)
    for role in protocol.roles:
        if intruder or not role.intruder:
            PATHS.check(count_paths(role.process), role.position)
    for line in strand_lines(api.strands(protocol, intruder=intruder), protocol):
        click.echo(line)
