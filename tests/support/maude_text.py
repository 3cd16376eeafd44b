"""Small Maude-NPA files, written from the parts that a test cares about."""

import pytest

from unbraid.model.diagnostics import SpecError
from unbraid.syntax.reader import read_text

_TEMPLATE = """\
fmod PROTOCOL-EXAMPLE-SYMBOLS is
  protecting DEFINITION-PROTOCOL-RULES .
  sorts Name Nonce Key .
  subsorts Name Nonce Key < Msg .
  subsort Name < Public .
  ops a b c : -> Name .
  op k : -> Key .
  op n : Name Fresh -> Nonce [frozen] .
  op h : Msg -> Msg .
  ops enc dec : Key Msg -> Msg .
  op _;_ : Msg Msg -> Msg [gather (e E)] .
  {symbols}
endfm
fmod PROTOCOL-EXAMPLE-ALGEBRAIC is
  protecting PROTOCOL-EXAMPLE-SYMBOLS .
  {algebra}
endfm
fmod PROTOCOL-SPECIFICATION is
  protecting PROTOCOL-EXAMPLE-SYMBOLS .
  vars X Y Z : Msg .
  vars A B : Name .
  vars r q : Fresh .
  {rest}
  eq STRANDS-DOLEVYAO = {intruder} [nonexec] .
  eq {roles} [nonexec] .
endfm
"""


def maude_text(
    *, symbols="", algebra="", rest="", intruder="empty", strands="empty", processes=None
):
    """A file with names, nonces, a key, `h`, `enc`, `dec` and `;`, and the given additions."""
    roles = f"PROCESSES-PROTOCOL = {processes}" if processes else f"STRANDS-PROTOCOL = {strands}"
    return _TEMPLATE.format(
        symbols=symbols, algebra=algebra, rest=rest, intruder=intruder, roles=roles
    )


def read(**parts):
    return read_text(maude_text(**parts), "test.maude")


def errors_of(text, file="test.maude"):
    """The errors of a text that must be refused."""
    with pytest.raises(SpecError) as caught:
        read_text(text, file)
    return [d for d in caught.value.diagnostics if d.severity == "error"]


def pointed_at(diagnostic):
    """The source line from the diagnostic's column on."""
    return diagnostic.position.text[diagnostic.position.column - 1 :]
