"""`unbraid replay`."""

from __future__ import annotations

import click

from unbraid.cli.common import SPEC, Exit, examples, timeout_option
from unbraid.model.protocol import Protocol
from unbraid.model.results import Event, Replay


@click.command(
    "replay",
    epilog=examples(
        "unbraid analyze demo.braid --json > attacks.json",
        "unbraid replay demo.braid attacks.json",
        "unbraid replay fixed.braid attacks.json",
    ),
)
@click.argument("spec", type=SPEC)
@click.argument("results", metavar="RESULT.json", type=SPEC)
@timeout_option("How long each attack may take.")
@click.pass_context
def command(ctx: click.Context, spec: str, results: str, timeout: float) -> None:
    """Check saved attacks against a specification, without a search.

    The exit code is 0 if they all still run, and 1 if one does not.
    """
    from unbraid import api
    from unbraid.report.safe import printable

    if spec == results == "-":
        ctx.fail("Only one of the two files can be standard input.")
    protocol = api.load(spec)
    replays = api.replay(protocol, results, timeout=timeout)
    for replay in replays:
        click.echo(printable(f"goal {replay.goal}: {_verdict(protocol, replay)}"))
    if not replays:
        click.echo(printable(f"{results} holds no attack to replay"))
    if any(replay.decided and not replay.runs for replay in replays):
        ctx.exit(Exit.GOAL_FAILED)
    ctx.exit(Exit.OK if all(replay.runs for replay in replays) else Exit.UNKNOWN)


def _verdict(protocol: Protocol, replay: Replay) -> str:
    if replay.runs:
        return "still runs"
    if not replay.decided:
        return f"unknown - {replay.failure}"
    if replay.event is None:
        return f"fails - {replay.failure}"
    events = replay.trace.events[replay.event - 1 :] if replay.trace else ()
    step = f" ({_step(protocol, events[0])})" if events else ""
    return f"fails at event {replay.event}{step} - {replay.failure}"


def _step(protocol: Protocol, event: Event) -> str:
    from unbraid.report.notation import show_condition, show_term

    if event.term:
        what = show_term(event.term, protocol)
    elif event.condition:
        what = show_condition(event.condition, protocol)
    else:
        what = f"branch {event.branch}"
    who = f"{event.role}#{event.instance}, step {event.step}" if event.instance else event.role
    return f"{who}: {event.action} {what}"
