"""A message sequence chart as SVG."""

from __future__ import annotations

from unbraid.model.protocol import Protocol
from unbraid.model.results import Trace
from unbraid.report.layout import columns, pack, wrap
from unbraid.report.markup import Markup, element
from unbraid.report.story import Kind, Lane, Step, Story, tell

# Text is set in a fixed-width font, so that its size is known without a renderer.
_CELL, _LINE = 7.3, 16
_GUTTER, _MARGIN = 40, 14
_LANE_COLUMNS, _CHART_COLUMNS = (24, 48), 104
_HEAD_COLUMNS = 32
_INK, _FAINT, _RED = "#1f2933", "#66727f", "#c62828"
_COLOURS: dict[Kind, str] = {
    "forged": _RED,
    "secret": _RED,
    "forwarded": "#1565c0",
    "private": "#7b1fa2",
    "branch": "#00695c",
}
_DASHES: dict[Kind, str] = {"forwarded": "7 4", "private": "2 3"}
_FONT = "ui-monospace, Menlo, 'DejaVu Sans Mono', 'Liberation Mono', monospace"


def chart_svg(protocol: Protocol, trace: Trace, goal: str | None = None) -> str:
    """A file of its own, with the legend."""
    return story_svg(tell(protocol, trace, goal), legend=True) + "\n"


def story_svg(story: Story, legend: bool) -> Markup:
    """Each step is a group whose `data-step` is its index in the story."""
    return _Drawing(story).draw(legend)


def _text(
    x: float, y: float, text: str, colour: str = _INK, anchor: str = "middle", **more: str
) -> Markup:
    return element("text", text, x=round(x), y=y, fill=colour, text_anchor=anchor, **more)


def _box(x: float, y: float, width: float, height: float, fill: str, **more: str | int) -> Markup:
    return element("rect", x=round(x), y=y, width=round(width), height=height, fill=fill, **more)


class _Drawing:
    def __init__(self, story: Story) -> None:
        self._story = story
        count = len(story.lanes)
        texts = (text for step in story.steps for text in (story.text(step), *story.reasons(step)))
        longest = max(map(columns, texts), default=0)
        narrowest, widest = _LANE_COLUMNS
        self._pitch = max(narrowest, min(longest + 4, widest, _CHART_COLUMNS // max(count - 1, 1)))
        titles = (text for lane in story.lanes for text in (lane.name, ", ".join(lane.bindings)))
        self._head = min(self._pitch - 2, _HEAD_COLUMNS, max(map(columns, titles)) + 4)
        edge = (self._head if count > 2 else widest) * _CELL / 2 + _MARGIN
        self._x = [round(_GUTTER + edge + n * self._pitch * _CELL) for n in range(count)]
        self._width = round(self._x[-1] + edge)
        self._y = _MARGIN

    def draw(self, legend: bool) -> Markup:
        heads = self._heads()
        top = self._y
        self._y += 8
        steps = [self._step(index, step) for index, step in enumerate(self._story.steps)]
        self._y += 8
        lanes = [
            self._lifeline(lane, x, top) for lane, x in zip(self._story.lanes, self._x, strict=True)
        ]
        names = self._legend() if legend else []
        width, height = self._width, self._y + _MARGIN
        return element(
            "svg",
            element("title", "Message sequence chart"),
            _box(0, 0, width, height, "#fff"),
            *lanes,
            *heads,
            *steps,
            *names,
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {width} {height}",
            width=width,
            height=height,
            font_family=_FONT,
            font_size=12,
            role="img",
        )

    def _lifeline(self, lane: Lane, x: int, top: int) -> Markup:
        if lane.instance:
            return _box(x - 1, top, 2, self._y - top, "#cbd2d9")
        return _box(x - 3, top, 6, self._y - top, "#f6cfcf")

    def _heads(self) -> list[Markup]:
        room = self._head - 2
        titles = [wrap(lane.name, room) for lane in self._story.lanes]
        details = [pack(lane.bindings, room) for lane in self._story.lanes]
        height = max(len(t + d) for t, d in zip(titles, details, strict=True)) * _LINE + 14
        parts, width = [], self._head * _CELL
        for lane, x, title, detail in zip(self._story.lanes, self._x, titles, details, strict=True):
            fill, ink = ("#eef2f6", _INK) if lane.instance else ("#fdecec", _RED)
            is_named = bool(lane.instance and lane.instance.pattern)
            edge = ink if is_named or not lane.instance else "#cbd2d9"
            parts.append(_box(x - width / 2, self._y, width, height, fill, rx=6, stroke=edge))
            y = self._y + (height - len(title + detail) * _LINE) // 2 - 4
            for line in title:
                parts.append(_text(x, y := y + _LINE, line, ink, font_weight="bold"))
            for line in detail:
                parts.append(_text(x, y := y + _LINE, line, _FAINT))
        self._y += height
        return parts

    def _step(self, index: int, step: Step) -> Markup:
        top, parts = self._y, []
        self._y += 5
        for reason in self._story.reasons(step):
            parts += self._aside(step, reason)
        parts += self._message(step) if step.number else self._note(step)
        self._y += 5
        band = _box(4, top, self._width - 8, self._y - top, "none", rx=6, class_="band")
        return element("g", band, *parts, data_step=index)

    def _aside(self, step: Step, text: str) -> list[Markup]:
        """The intruder's work, beside its lane, on the side with more room or with the arrow."""
        x = self._x[step.source]
        rooms = {"start": self._width - x - _MARGIN - 12, "end": x - _GUTTER - 12}
        anchor = "end" if step.target < step.source else "start"
        if columns(text) * _CELL > rooms[anchor]:
            anchor = max(rooms, key=rooms.__getitem__)
        parts = []
        for line in wrap(text, int(rooms[anchor] / _CELL)):
            size = columns(line) * _CELL
            at = x + 12 if anchor == "start" else x - 12
            parts.append(self._halo(at if anchor == "start" else at - size, size))
            self._y += _LINE
            parts.append(_text(at, self._y - 4, line, _FAINT, anchor, font_style="italic"))
        return parts

    def _message(self, step: Step) -> list[Markup]:
        start, end = self._x[step.source], self._x[step.target]
        colour, middle = _COLOURS.get(step.kind, _INK), (start + end) / 2
        parts = []
        for line in wrap(self._story.text(step), int(abs(end - start) / _CELL) - 3):
            size = columns(line) * _CELL
            if abs(step.target - step.source) > 1:
                parts.append(self._halo(middle - size / 2, size))
            self._y += _LINE
            parts.append(_text(middle, self._y - 3, line, colour))
        y = self._y = self._y + 6
        back = end - 10 if end > start else end + 10
        shaft = element(
            "path",
            d=f"M{start} {y}H{back}",
            stroke=colour,
            stroke_width=2.4 if step.kind == "forged" else 1.4,
            stroke_dasharray=_DASHES.get(step.kind),
        )
        parts += [
            shaft,
            element("path", d=f"M{end} {y}L{back} {y - 5}v10z", fill=colour),
            element("circle", cx=22, cy=y - 6, r=10, fill=colour),
            _text(22, y - 2, str(step.number), "#fff", font_size="11", font_weight="bold"),
        ]
        self._y += 12 if step.tag else 6
        if step.tag:
            parts.append(_text(middle, y + 13, step.tag, colour, font_size="10"))
        return parts

    def _halo(self, left: float, width: float) -> Markup:
        """Hides the lanes behind the next line of text."""
        return _box(left, self._y + 1, width, _LINE, "#fff", class_="halo")

    def _note(self, step: Step) -> list[Markup]:
        room = min(2 * self._pitch - 6, int((self._width - _GUTTER - _MARGIN) / _CELL) - 3)
        lines = wrap(self._story.text(step), room)
        width, height = (max(map(columns, lines)) + 2) * _CELL, len(lines) * _LINE + 8
        left = max(_GUTTER, min(self._x[step.source] - width / 2, self._width - _MARGIN - width))
        colour, top = _COLOURS[step.kind], self._y + 2
        fill, ink = (colour, "#fff") if step.kind == "secret" else ("#e6f4f1", colour)
        self._y = top + height
        return [
            _box(left, top, width, height, fill, rx=5, stroke=colour),
            *(_text(left + width / 2, top + n * _LINE, x, ink) for n, x in enumerate(lines, 1)),
        ]

    def _legend(self) -> list[Markup]:
        parts = []
        for name, text in self._story.names.legend.items():
            self._y += 4
            parts.append(
                _text(_GUTTER + 12, self._y + _LINE, name, _INK, "end", font_weight="bold")
            )
            for line in wrap(f"= {text}", int((self._width - _GUTTER - 20 - _MARGIN) / _CELL)):
                self._y += _LINE
                parts.append(_text(_GUTTER + 20, self._y, line, _INK, "start"))
        return parts
