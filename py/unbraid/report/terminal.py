"""Printing a result with what the stream can show: colour, Unicode, a chart."""

from __future__ import annotations

import os
import re
from typing import TextIO

import click

from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult
from unbraid.report.layout import columns, terminal_width
from unbraid.report.safe import encodable
from unbraid.report.text import LOOKS, Line, Look, Span, plain, story_lines, verdict_lines

_INDENT = " " * 9


def print_result(
    protocol: Protocol, result: GoalResult, stream: TextIO, chart: bool | None = None
) -> None:
    """Print the verdict and its attack: by default a chart on a terminal, and a list elsewhere."""
    _print(verdict_lines(result), stream)
    if result.trace:
        from unbraid.report.story import tell

        story = tell(protocol, result.trace, result.goal)
        if stream.isatty() if chart is None else chart:
            from unbraid.report.chart import fits, print_chart

            if fits(story, width := terminal_width(stream)):
                print_chart(story, stream, width, _wants_colour(stream))
                return
            _print([[Span("  (too narrow for the chart; --html draws it)", "faint")]], stream)
        _print([[], *story_lines(story), []], stream)


def _print(lines: list[Line], stream: TextIO) -> None:
    if stream.isatty():
        width = terminal_width(stream)
        lines = [row for line in lines for row in _folded(line, width)]
    if _wants_colour(stream):
        lines = [[s._replace(text=_painted(s.text, LOOKS.get(s.tone))) for s in x] for x in lines]
    stream.write(encodable(plain(lines), stream.encoding or "utf-8") + "\n")
    stream.flush()


def _folded(line: Line, width: int) -> list[Line]:
    """Break a long line at spaces, which a terminal would not. Faint remarks stay whole."""
    rows: list[Line] = [[]]
    used = 0
    for span in line:
        is_whole = span.tone == "faint" and columns(span.text) <= width // 3
        for word in [span.text] if is_whole else re.findall(r" *[^ ]+| +", span.text):
            if used > len(_INDENT) and used + columns(word) > width:
                rows.append([Span(_INDENT)])
                word, used = word.lstrip(" "), len(_INDENT)
            used += columns(word)
            if rows[-1] and rows[-1][-1].tone == span.tone:
                word = rows[-1].pop().text + word
            rows[-1].append(Span(word, span.tone))
    return rows


def _painted(text: str, look: Look | None) -> str:
    if look is None:
        return text
    return click.style(text, fg=look.colour, bold=look.bold or None, dim=look.dim or None)


def _wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    forced = bool(os.environ.get("FORCE_COLOR"))
    return forced or (stream.isatty() and os.environ.get("TERM") != "dumb")
