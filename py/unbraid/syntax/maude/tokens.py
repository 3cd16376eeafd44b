"""Maude's tokens, their places in the file, and the problems found there."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate, islice
from typing import Literal

from unbraid.model.diagnostics import Diagnostic, Position, SpecError
from unbraid.syntax.limits import NESTING

END = ""
_MOST_ERRORS = 50
CLOSERS = {"(": ")", "[": "]", "{": "}"}

# Typesetting turns `---` into a long dash.
_TOKEN = re.compile(
    r"""(?P<block> (?:---|\*\*\*) [ \t]* \( )
      | (?P<line> (?:---|\*\*\*|—(?![ \t]*\()) .* )
      | [()\[\]{},]
      | "[^"\n]{0,999}"
      | (?: [^\s()\[\]{},`]+ | `\S? )+""",
    re.VERBOSE,
)


class Problem(Exception):
    """An error at a token. It is cheap, since the parser may go back and try another reading."""

    def __init__(self, at: int, message: str, remedy: str) -> None:
        self.at, self.message, self.remedy = at, message, remedy


class UnknownSort(Problem):
    """A sort that nothing declares."""


class Unsupported(Exception):
    """A construct that leaves its goal unknown, and the other goals as they are."""

    def __init__(self, at: int, construct: str) -> None:
        self.at, self.construct = at, construct


class Tokens:
    """The words of a file, which the rest of the reader refers to by their index."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.words: list[str] = []
        self.diagnostics: dict[Diagnostic, None] = {}
        self.partner: dict[int, int] = {}
        self.open_comment = False
        self._errors = 0
        self._offsets: list[int] = []
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]
        end = self._scan(text)
        self.words.append(END)
        self._offsets.append(end)

    def _scan(self, text: str) -> int:
        """Collects the words, and returns the offset at which they end."""
        start = 0
        while True:
            for match in _TOKEN.finditer(text, start):
                if match.lastgroup is None:
                    self.words.append(match[0])
                    self._offsets.append(match.start())
                elif match.lastgroup == "block":
                    break
            else:
                return len(text.rstrip())
            depth = 0
            for bracket in re.compile(r"[()]").finditer(text, match.start()):
                depth += 1 if bracket[0] == "(" else -1
                if depth == 0:
                    start = bracket.end()
                    break
            else:
                self.open_comment = True
                return match.start()

    def position(self, at: int) -> Position:
        offset = self._offsets[at]
        line = bisect_right(self._starts, offset)
        return Position(self.file, line, offset - self._starts[line - 1] + 1, self._lines[line - 1])

    def pair_brackets(self, start: int, end: int) -> None:
        """Records the `partner` of each opening bracket in the range."""
        stack: list[int] = []
        for at in range(start, end):
            word = self.words[at]
            if word in CLOSERS:
                stack.append(at)
                if len(stack) > NESTING.maximum:
                    raise NESTING.error(self.position(at))
            elif word in (")", "]", "}"):
                if not stack:
                    raise Problem(at, f"this `{word}` closes nothing", "Remove it, or open it.")
                if CLOSERS[self.words[stack[-1]]] != word:
                    break
                self.partner[stack.pop()] = at
        if stack:
            word = self.words[stack[-1]]
            raise Problem(stack[-1], f"this `{word}` is not closed", f"Add a `{CLOSERS[word]}`.")

    def report(self, problem: Problem, severity: Literal["error", "warning"] = "error") -> None:
        position = self.position(problem.at)
        self.diagnostics[Diagnostic(severity, problem.message, position, problem.remedy)] = None
        self._errors += severity == "error"
        if self._errors == _MOST_ERRORS:
            raise SpecError(self._in_order())

    def warn(self, at: int, message: str, remedy: str) -> None:
        self.report(Problem(at, message, remedy), "warning")

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Reports a problem raised in the block, so that the next block is read too."""
        try:
            yield
        except Problem as problem:
            self.report(problem)

    def has_errors(self) -> bool:
        return self._errors > 0

    def checkpoint(self) -> tuple[Diagnostic, ...]:
        """The warnings so far. Errors are raised, since what follows would only echo them."""
        if self.has_errors():
            raise SpecError(self._in_order())
        return self._in_order()

    def failure(self, problem: Problem) -> SpecError:
        self.report(problem)
        return SpecError(self._in_order())

    def _in_order(self) -> tuple[Diagnostic, ...]:
        return tuple(sorted(self.diagnostics, key=lambda diagnostic: diagnostic.position or ()))


def quoted(word: str) -> str:
    """A word as messages show it."""
    if word == END:
        return "the end of the statement"
    return f"`{word}`" if len(word) <= 60 else f"`{word[:57]}...`"


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """A remedy for a name that may be misspelt."""
    from difflib import get_close_matches

    close = get_close_matches(word[:60], list(islice(known, 1000)), n=1)
    return f"Did you mean `{close[0]}`? {otherwise}" if close else otherwise
