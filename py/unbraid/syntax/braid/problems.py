"""Collects what is wrong with a file, so that one pass reports all of it."""

from __future__ import annotations

from collections.abc import Iterable

from unbraid.model.diagnostics import Diagnostic, Position

_MOST_SUGGESTIONS = 50


class Problems:
    def __init__(self) -> None:
        self.found: dict[Diagnostic, None] = {}
        #: The words of declarations that could not be read. They may well be declared there.
        self.unread: set[str] = set()

    def error(self, message: str, position: Position | None, remedy: str) -> None:
        self.found[Diagnostic("error", message, position, remedy)] = None

    def warn(self, message: str, position: Position | None, remedy: str) -> None:
        self.found[Diagnostic("warning", message, position, remedy)] = None

    def add(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.found.update(dict.fromkeys(diagnostics))

    def unknown(
        self, what: str, name: str, position: Position, known: Iterable[str], remedy: str
    ) -> None:
        if name not in self.unread:
            self.error(f"unknown {what} `{name}`", position, self.suggest(name, known) + remedy)

    def suggest(self, name: str, known: Iterable[str]) -> str:
        """A sentence that offers the closest name, if one is close."""
        if len(self.found) > _MOST_SUGGESTIONS:
            return ""
        from difflib import get_close_matches

        folded = {other.casefold(): other for other in known if other != name}
        close = get_close_matches(
            name.casefold(), folded, n=1, cutoff=0.5 if len(name) < 3 else 0.6
        )
        return f"Did you mean `{folded[close[0]]}`? " if close else ""

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.found)

    def in_order(self) -> tuple[Diagnostic, ...]:
        return tuple(sorted(self.found, key=lambda problem: problem.position or ()))
