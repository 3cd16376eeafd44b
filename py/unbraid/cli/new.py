"""`unbraid new`."""

from __future__ import annotations

import os

import click

from unbraid.cli.common import examples
from unbraid.model.diagnostics import Diagnostic, SpecError

_STARTER = """\
# A sends B a nonce under B's public key, and B shows that it could read it.
protocol {name}
use pairs, public_key

role Init =
  fresh N: Nonce .            # a new value in each session
  +pk(B?, A? ; N) .           # + sends; A? and B? may be any agents
  -pk(A, N ; B)               # - waits for a message of this shape

role Resp =
  -pk(B, A ; N: Nonce) .      # A, B and N get their values from the message
  +pk(A, N ; B)

run honest_run: Init, Resp on A, B, N where honest A, B
secret nonce: N in Init where honest A, B
agree answered: Init with Resp on A, B, N where honest A, B
"""


@click.command(epilog=examples("unbraid new demo", "unbraid analyze demo.braid"))
@click.argument("name")
def command(name: str) -> None:
    """Write NAME.braid, a small protocol with goals, to start from."""
    import shlex

    from unbraid.model.spelling import quoted
    from unbraid.report.safe import printable

    path = name if name.lower().endswith(".braid") else f"{name}.braid"
    stem = os.path.basename(path)[: -len(".braid")]
    if not stem or not stem.isprintable():
        raise _refusal(f"{name!r} is not a name for a protocol", "Try `unbraid new demo`.")
    try:
        with open(path, "x", encoding="utf-8") as stream:
            stream.write(_STARTER.format(name=quoted(stem.replace("-", "_"))))
    except FileExistsError:
        raise _refusal(f"{path} exists already", "Choose another name, or remove it.") from None
    except OSError as error:
        message = f"cannot write {path}: {os.strerror(error.errno or 0).lower()}"
        raise _refusal(message, "Check the folder and its permissions.") from None
    click.echo(printable(f"Wrote {path}. Next: unbraid analyze {shlex.quote(path)}"))


def _refusal(message: str, remedy: str) -> SpecError:
    return SpecError([Diagnostic("error", message, None, remedy)])
