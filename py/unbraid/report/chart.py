"""A message sequence chart in a terminal, fitted to its width."""

from __future__ import annotations

from typing import NamedTuple, TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.style import Style
from rich.text import Text

from unbraid.report.layout import pack, wrap
from unbraid.report.safe import encodable
from unbraid.report.story import Kind, Lane, Step, Story
from unbraid.report.text import LOOKS, Tone

_MIN_PITCH = 8
_MIN_TEXT = 24
_MAX_BOX = 28


class _Pen(NamedTuple):
    """The characters of a chart. A stroke is a line and the two ways in which it leaves a lane."""

    box: str
    lane: str
    intruder: str
    heads: str
    marks: str
    strokes: dict[Kind, str]
    stroke: str


_UNICODE = _Pen(
    "┌┐└┘─│┬", "│", "┃", "◀▶", "◇★", {"forged": "═┃┃", "forwarded": "╌┃┃", "private": "┄├┤"}, "─├┤"
)
_ASCII = _Pen(
    "++++-|+", "|", ":", "<>", "?*", {"forged": "=::", "forwarded": "~::", "private": ".||"}, "-||"
)


def fits(story: Story, width: int) -> bool:
    """Whether each lane can have a readable share of the width."""
    return width >= max(_gutter(story) + _MIN_PITCH * len(story.lanes), 2 * _MIN_TEXT)


def print_chart(story: Story, stream: TextIO, width: int, colour: bool) -> None:
    console = Console(
        width=width, color_system="standard" if colour else None, force_terminal=colour
    )
    with console.capture() as capture:
        for row in _Chart(story, width, stream.encoding or "utf-8").draw():
            console.print(row.text(), soft_wrap=True)
    stream.write(f"\n{capture.get()}\n")
    stream.flush()


def _gutter(story: Story) -> int:
    return len(str(max((step.number for step in story.steps), default=0))) + 2


class _Row:
    """One line of cells. A wide character's second cell is empty."""

    def __init__(self, width: int) -> None:
        self._cells: list[tuple[str, Tone]] = [(" ", "plain")] * (width + 1)

    def put(self, column: int, text: str, tone: Tone = "plain") -> None:
        for character in text:
            size = cell_len(character)
            if size == 0:
                self._cells[column - 1] = (self._cells[column - 1][0] + character, tone)
            self._cells[column : column + size] = [(character, tone), ("", tone)][:size]
            column += size

    def text(self) -> Text:
        text = Text()
        runs: list[tuple[str, Tone]] = []
        for character, tone in self._cells:
            if runs and runs[-1][1] == tone:
                character = runs.pop()[0] + character
            runs.append((character, tone))
        for run, tone in runs:
            look = LOOKS.get(tone)
            text.append(run, look and Style(color=look.colour, bold=look.bold, dim=look.dim))
        text.rstrip()
        return text


class _Chart:
    def __init__(self, story: Story, width: int, encoding: str) -> None:
        self._story, self._width, self._encoding = story, width, encoding
        self._pen = _UNICODE if encoding.lower().startswith("utf") else _ASCII
        self._gutter = _gutter(story)
        self._rows: list[_Row] = []
        count, room = len(story.lanes), width - self._gutter
        titles = [text for lane in story.lanes for text in (lane.name, ", ".join(lane.bindings))]
        self._box = min(max(map(cell_len, titles)) + 4, _MAX_BOX, room // count - 1)
        texts = [story.text(step) for step in story.steps if step.number]
        wanted = max(self._box + 2, _MIN_TEXT, *(cell_len(text) + 4 for text in texts))
        pitch = min(wanted, (room - self._box) // max(count - 1, 1))
        self._x = [self._gutter + self._box // 2 + pitch * n for n in range(count)]

    def draw(self) -> list[_Row]:
        self._heads()
        for step in self._story.steps:
            for reason in self._story.reasons(step):
                self._note(step.source, "", reason, "faint")
            if step.number:
                self._message(step)
            else:
                mark = self._pen.marks[step.kind == "secret"]
                self._note(step.source, mark, self._story.text(step), step.kind)
        self._row()
        self._legend()
        return self._rows

    def _blank(self) -> _Row:
        self._rows.append(_Row(self._width))
        return self._rows[-1]

    def _row(self) -> _Row:
        row = self._blank()
        for lane, x in zip(self._story.lanes, self._x, strict=True):
            row.put(x, self._pen.lane if lane.instance else self._pen.intruder, _lane_tone(lane))
        return row

    def _wrap(self, text: str, width: int) -> list[str]:
        return wrap(encodable(text, self._encoding), width)

    def _heads(self) -> None:
        top_left, top_right, left, right, across, down, stem = tuple(self._pen.box)
        inner = self._box - 2
        titles = [self._title(lane, inner) for lane in self._story.lanes]
        rows = [self._blank() for _ in range(max(map(len, titles)) + 2)]
        for lane, title, x in zip(self._story.lanes, titles, self._x, strict=True):
            start, tone = x - self._box // 2, _lane_tone(lane)
            for row in rows[1:-1]:
                row.put(start, down + " " * inner + down, tone)
            for n, line in enumerate(title):
                look: Tone = "plain" if n else "strong" if lane.instance else "secret"
                rows[n + 1].put(start + 1 + (inner - cell_len(line)) // 2, line, look)
            rows[0].put(start, top_left + across * inner + top_right, tone)
            rows[-1].put(start, left + across * inner + right, tone)
            rows[-1].put(x, stem, tone)

    def _title(self, lane: Lane, width: int) -> list[str]:
        bindings = [encodable(text, self._encoding) for text in lane.bindings]
        return self._wrap(lane.name, width) + pack(bindings, width)

    def _message(self, step: Step) -> None:
        start, end = self._x[step.source], self._x[step.target]
        low, high = sorted((start, end))
        text, room = self._story.text(step), high - low - 3
        column = low + 2
        if cell_len(text) > room and (room < _MIN_TEXT or cell_len(text) > 2 * room):
            # Too long for the gap, the label runs across the other lanes.
            room = min(cell_len(encodable(text, self._encoding)), self._width - self._x[0] - 2)
            column = min(column, self._width - room)
        for line in self._wrap(text, room):
            self._label(self._row(), column, line, step.kind)
        stroke, rightward, leftward = tuple(self._pen.strokes.get(step.kind, self._pen.stroke))
        row = self._row()
        row.put(0, f"{step.number:>{self._gutter - 1}}", "strong")
        row.put(low + 1, stroke * (high - low - 1), step.kind)
        tail = rightward if end > start else leftward
        row.put(start, tail, _lane_tone(self._story.lanes[step.source]))
        row.put(end - 1 if end > start else end + 1, self._pen.heads[end > start], step.kind)
        if step.tag and (spare := high - low - len(step.tag) - 2) >= 5:
            row.put(low + (spare + 1) // 2, f" {step.tag} ", step.kind)

    def _note(self, lane: int, mark: str, text: str, tone: Tone) -> None:
        """Beside the lane: on its right, unless the text fits only on its left."""
        x = self._x[lane]
        right, left = self._width - x - 2, x - self._gutter - 1
        on_left = cell_len(text) > right and left > right + _MIN_TEXT // 2
        lines = self._wrap(text, left if on_left else right)
        column = x - 1 - max(map(cell_len, lines)) if on_left else x + 2
        for n, line in enumerate(lines):
            row = self._row()
            self._label(row, column, line, tone)
            if mark and n == 0:
                row.put(x, mark, tone)

    def _label(self, row: _Row, column: int, text: str, tone: Tone) -> None:
        """A space on each side keeps the text clear of the lanes that it crosses."""
        row.put(column - 1, f" {text} ", tone)

    def _legend(self) -> None:
        legend = self._story.names.legend
        if legend:
            self._blank()
        for name, text in legend.items():
            column = self._gutter + max(map(len, legend)) + 3
            for n, line in enumerate(self._wrap(text, self._width - column)):
                row = self._blank()
                if n == 0:
                    row.put(self._gutter, name, "strong")
                    row.put(column - 2, "=")
                row.put(column, line)


def _lane_tone(lane: Lane) -> Tone:
    return "faint" if lane.instance else "forged"
