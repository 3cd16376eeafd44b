"""`unbraid simulate`."""

from __future__ import annotations

import sys

import click

from unbraid.cli.common import SPEC, examples, show_diagnostics, timeout_option


@click.command(
    "simulate",
    context_settings={"default_map": {"timeout": 10}},
    epilog=examples("unbraid simulate demo.braid", "unbraid simulate tls.maude --limit 3"),
)
@click.argument("spec", type=SPEC)
@click.option(
    "--limit",
    type=click.IntRange(1, 100_000),
    default=50,
    show_default=True,
    metavar="N",
    help="Show at most N runs.",
)
@timeout_option("How long to look for runs.")
def command(spec: str, limit: int, timeout: float) -> None:
    """Show the honest runs of SPEC, one for each combination of branches.

    Each role runs once, and the intruder only passes messages on. A step is shown with the
    paper's label (role, instance, step, action, branch).
    """
    from unbraid.api import load
    from unbraid.engine.simulation import simulate
    from unbraid.report.labels import simulation_text
    from unbraid.report.safe import encodable

    protocol = load(spec)
    show_diagnostics(protocol.warnings)
    text = simulation_text(protocol, simulate(protocol, limit, timeout))
    click.echo(encodable(text, sys.stdout.encoding or "utf-8"))
