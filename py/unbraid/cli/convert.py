"""`unbraid convert`."""

from __future__ import annotations

import click

from unbraid.cli.common import SPEC, examples, show_diagnostics
from unbraid.model.diagnostics import Diagnostic, SpecError


@click.command(
    "convert",
    epilog=examples(
        "unbraid convert nsl.maude > nsl.braid",
        "unbraid convert nsl.maude | unbraid analyze -",
    ),
)
@click.argument("spec", type=SPEC)
def command(spec: str) -> None:
    """Print a Maude-NPA file in the .braid language.

    The goals keep their names and verdicts. Macros are expanded, and comments are left out.
    """
    from unbraid import api
    from unbraid.report.braid import braid_text

    protocol = api.load(spec)
    if protocol.language == "braid":
        message = f"{protocol.file} is in the .braid language already"
        raise SpecError([Diagnostic("error", message, None, "Name a Maude-NPA file.")])
    show_diagnostics(protocol.warnings)
    # A specification is UTF-8, whatever the terminal's encoding.
    click.echo(braid_text(protocol).encode(), nl=False)
