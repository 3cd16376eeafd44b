"""Measuring and breaking text in a fixed-width font."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TextIO
from unicodedata import category, east_asian_width

_DEFAULT_WIDTH = 100


def columns(text: str) -> int:
    """The number of cells that the text fills."""
    return len(text) if text.isascii() else sum(map(_cells, text))


def _cells(character: str) -> int:
    if category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if east_asian_width(character) in ("W", "F") else 1


def wrap(text: str, width: int) -> list[str]:
    """Lines of at most `width` cells, broken at spaces, else after a bracket, else anywhere."""
    lines = []
    while (end := _fitting(text, width)) < len(text):
        cut = text.rfind(" ", 0, end + 1)
        if cut <= 0:
            cut = text.rfind("(", 0, end) + 1 or end
        lines.append(text[:cut])
        text = text[cut:].lstrip(" ")
    return [*lines, text] if text else lines


def pack(items: Iterable[str], width: int) -> list[str]:
    """A list with commas, broken only between its items."""
    lines: list[str] = []
    for item in items:
        if lines and columns(f"{lines[-1]}, {item}") <= width:
            lines[-1] += f", {item}"
        else:
            lines.append(elide(item, width))
    return lines


def elide(text: str, width: int) -> str:
    """The text, or its start and two dots where it is wider than `width`."""
    return text if columns(text) <= width else text[: _fitting(text, width - 2)] + ".."


def _fitting(text: str, width: int) -> int:
    """How many characters fit; at least one, so that wrapping always advances."""
    for index, character in enumerate(text):
        width -= _cells(character)
        if width < 0:
            return max(index, 1)
    return len(text)


def terminal_width(stream: TextIO) -> int:
    """`COLUMNS`, else the width of the stream's terminal, else 100."""
    setting = os.environ.get("COLUMNS", "")
    if setting.isdecimal() and int(setting):
        return int(setting)
    try:
        return os.get_terminal_size(stream.fileno()).columns or _DEFAULT_WIDTH
    except (OSError, ValueError):
        return _DEFAULT_WIDTH
