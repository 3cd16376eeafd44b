"""Places in a file, and what is wrong there."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple


class Position(NamedTuple):
    """Lines and columns count from 1. `text` is the source line."""

    file: str
    line: int
    column: int
    text: str = ""


class Diagnostic(NamedTuple):
    """A problem, where it is, and what to do about it."""

    severity: Literal["error", "warning"]
    message: str
    position: Position | None = None
    remedy: str = ""


class SpecError(Exception):
    """Bad input. At least one of the diagnostics is an error."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(
            f"{d.position.file}:{d.position.line}:{d.position.column}: {d.message}"
            if d.position
            else d.message
            for d in self.diagnostics
        )
