"""`unbraid shell`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from unbraid.cli.common import SPEC, examples, show_diagnostics

if TYPE_CHECKING:
    from unbraid.engine.shell import Host
    from unbraid.model.protocol import Protocol

_MOST_STRANDS = 10_000


@click.command(
    "shell",
    epilog=examples(
        "unbraid shell demo.braid",
        "echo 'strand(Role, Steps).' | unbraid shell demo.braid",
    ),
)
@click.argument("spec", type=SPEC)
@click.pass_context
def command(ctx: click.Context, spec: str) -> None:
    """Explore SPEC in a Prolog toplevel.

    Step through the three semantics, unify and normalise messages, and look at the states of the
    search. Type `help.` there for the predicates. Queries can also come from a pipe.
    """
    from unbraid.api import load
    from unbraid.engine.shell import run_shell

    if spec == "-":
        ctx.fail("The shell reads its queries from standard input, so SPEC must be a file.")
    protocol = load(spec)
    show_diagnostics(protocol.warnings)
    ctx.exit(run_shell(protocol, _host(protocol)))


def _host(protocol: Protocol) -> Host:
    from unbraid.engine.shell import Host, Refusal
    from unbraid.model.diagnostics import SpecError
    from unbraid.model.strands import Strand
    from unbraid.model.terms import Term
    from unbraid.report.diagnostics import diagnostic_text
    from unbraid.report.notation import show_term
    from unbraid.report.safe import printable
    from unbraid.syntax.reader import parse_term
    from unbraid.transform.cstr_strands import count_paths, to_cstr_ss

    def parse(text: str) -> Term:
        try:
            return parse_term(protocol, text)
        except SpecError as error:
            raise Refusal("\n".join(map(diagnostic_text, error.diagnostics))) from None

    def strands() -> Iterator[Strand]:
        if sum(count_paths(role.process) for role in protocol.roles) > _MOST_STRANDS:
            raise Refusal(f"the roles make over {_MOST_STRANDS:,} strands; use their processes")
        return to_cstr_ss(sorted(protocol.roles, key=lambda role: role.intruder))

    def goal(name: str) -> str:
        goals = {goal.name: goal for goal in protocol.goals}
        if name not in goals:
            raise Refusal(printable(f"no goal {name}; there are: {', '.join(goals) or 'none'}"))
        if unsupported := goals[name].unsupported:
            raise Refusal(printable(f"goal {name} is not supported: {unsupported}"))
        return name

    return Host(parse, lambda term: printable(show_term(term, protocol)), strands, goal)
