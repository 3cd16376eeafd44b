"""The public functions. The command line is built on them."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from typing import Literal

from unbraid.checks.protocol import check_protocol
from unbraid.model.diagnostics import SpecError
from unbraid.model.protocol import Protocol
from unbraid.syntax.reader import read_file, read_text


def load(path: str | PathLike[str]) -> Protocol:
    """Reads a `.braid` or `.maude` file, or standard input for `-`. Raises `SpecError`."""
    return _checked(read_file(path))


def loads(
    text: str, *, file: str = "<text>", language: Literal["braid", "maude"] | None = None
) -> Protocol:
    """Reads a specification from a string. Raises `SpecError`."""
    return _checked(read_text(text, file, language))


def _checked(protocol: Protocol) -> Protocol:
    diagnostics = (*protocol.warnings, *check_protocol(protocol))
    if any(diagnostic.severity == "error" for diagnostic in diagnostics):
        raise SpecError(diagnostics)
    return replace(protocol, warnings=diagnostics)
