"""The syntax tree, and the parser that makes it from text."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput

from unbraid import __version__
from unbraid.folders import cache_directory
from unbraid.model.diagnostics import Position, SpecError
from unbraid.model.spelling import DECLARATIONS, WORD, unquoted
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.limits import NESTING

_STARTS = re.compile(rf"\s*(?:{'|'.join(DECLARATIONS)})(?![\w'(])")
_LEVELS = frozenset(("group", "block", "if", "negation", "bracketed", "never"))


class Node(NamedTuple):
    """A rule of the grammar without its keywords, or a NAME, SYMBOL or STRING with its text."""

    kind: str
    position: Position
    children: tuple[Node, ...] = ()
    text: str = ""

    def all(self, kind: str) -> list[Node]:
        return [child for child in self.children if child.kind == kind]

    def find(self, kind: str) -> Node | None:
        return next((child for child in self.children if child.kind == kind), None)

    def inside(self, kind: str) -> tuple[Node, ...]:
        """The children of the child of this kind, if there is one."""
        child = self.find(kind)
        return child.children if child else ()

    @property
    def name(self) -> Node:
        return self.all("NAME")[0]


def parse_file(text: str, file: str, problems: Problems) -> Iterator[Node]:
    """The declarations. Those with a syntax error are reported and left out."""
    lines = text.split("\n")
    starts = [number for number, line in enumerate(lines) if number == 0 or _STARTS.match(line)]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        part = lines[start:end]
        if any(line.strip()[:1] not in ("", "#") for line in part):
            try:
                yield parse_lines(part, "declaration", file, start)
            except SpecError as error:
                problems.add(error.diagnostics)
                problems.unread.update(re.findall(rf"{WORD}|[^\w\s]+", "\n".join(part)))


def parse_lines(lines: list[str], rule: str, file: str, offset: int = 0) -> Node:
    """Raises `SpecError`. `offset` lines of the file come before these."""

    def convert(tree: Tree[Token] | Token, depth: int) -> Node:
        if isinstance(tree, Token):
            line = tree.line or 1
            position = Position(file, offset + line, tree.column or 1, lines[line - 1])
            text = tree[1:-1] if tree.type == "STRING" else unquoted(str(tree))
            return Node(tree.type, position, (), text)
        first = tree.children[0]
        if tree.data in _LEVELS:
            depth += 1
            NESTING.check(depth, convert(first, 0).position)
        parts = [convert(child, depth) for child in tree.children]
        kept = (p for p in parts if p.kind.islower() or p.kind in ("NAME", "SYMBOL", "STRING"))
        return Node(str(tree.data), parts[0].position, tuple(kept))

    try:
        return convert(_parser().parse("\n".join(lines), rule), 0)
    except UnexpectedInput as error:
        from unbraid.syntax.braid.syntax_errors import explain

        raise SpecError([explain(error, lines, file, offset)]) from None


@cache
def _parser() -> Lark:
    """lark rebuilds a cache that is stale or damaged, and does without one that it cannot write."""
    with suppress(OSError):
        os.makedirs(cache_directory(), mode=0o700, exist_ok=True)
    with open(os.path.join(os.path.dirname(__file__), "grammar.lark"), encoding="utf-8") as stream:
        return Lark(
            stream.read(),
            parser="lalr",
            start=["declaration", "term"],
            keep_all_tokens=True,
            maybe_placeholders=False,
            cache=os.path.join(cache_directory(), f"parser-{__version__}"),
        )
