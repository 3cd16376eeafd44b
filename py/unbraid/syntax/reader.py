"""Reads a specification in either language. Only the reader that is needed gets imported."""

from __future__ import annotations

import os
import re
from typing import Literal, TypeAlias

from unbraid.model.diagnostics import Diagnostic, Position, SpecError
from unbraid.model.protocol import Protocol
from unbraid.model.terms import Term
from unbraid.syntax.limits import NESTING, allow_nesting
from unbraid.syntax.source import STDIN, read_source, tidy

Language: TypeAlias = Literal["braid", "maude"]


def read_file(path: str | os.PathLike[str]) -> Protocol:
    """The protocol in a file, or on standard input for `-`. Raises `SpecError`."""
    file = os.fspath(path)
    source = read_source(file)
    try:
        return read_text(source.text, STDIN if file == "-" else file)
    except SpecError as error:
        if source.guess is None:
            raise
        raise SpecError([*error.diagnostics, source.guess]) from None


def read_text(text: str, file: str = "<text>", language: Language | None = None) -> Protocol:
    """The protocol in a text. Raises `SpecError`.

    Unless it is given, the language follows from the extension of `file`, or else from the text.
    """
    allow_nesting()
    text = tidy(text, file)
    if not text.strip():
        remedy = "`unbraid new NAME` writes one to start from."
        raise SpecError([Diagnostic("error", "the file is empty", Position(file, 1, 1), remedy)])
    language = language or _language(text, file)
    try:
        if language == "maude":
            from unbraid.syntax.maude import read_maude

            return read_maude(text, file)
        from unbraid.syntax.braid import read_braid

        return read_braid(text, file)
    except RecursionError:
        # The readers count levels themselves. This is for kinds of nesting that add up.
        raise NESTING.error(Position(file, 1, 1)) from None
    except SpecError as error:
        from unbraid.syntax.foreign import recognise

        other = recognise(text, file, language)
        raise SpecError([other]) if other else error from None


def parse_term(protocol: Protocol, text: str) -> Term:
    """A term typed in the protocol's own notation. Raises `SpecError`."""
    allow_nesting()
    text = tidy(text, "<term>")
    if protocol.language == "maude":
        from unbraid.syntax import maude

        return maude.parse_term(protocol, text)
    from unbraid.syntax import braid

    return braid.parse_term(protocol, text)


def _language(text: str, file: str) -> Language:
    extension = os.path.splitext(file)[1].lower()
    if extension == ".braid":
        return "braid"
    if extension == ".maude" or re.search(r"\bfmod\s+[\w-]+\s+is\s", text):
        return "maude"
    return "braid"
