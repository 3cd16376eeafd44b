"""The reader of the native language. Importing `names` from here does not load the parser."""

from __future__ import annotations

from unbraid.model.protocol import Protocol
from unbraid.model.terms import Term


def read_braid(text: str, file: str) -> Protocol:
    from unbraid.syntax.braid import specification

    return specification.read_braid(text, file)


def parse_term(protocol: Protocol, text: str) -> Term:
    from unbraid.syntax.braid import specification

    return specification.parse_term(protocol, text)
