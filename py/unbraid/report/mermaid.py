"""A message sequence chart in Mermaid's language, for Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable

from unbraid.model.protocol import Protocol
from unbraid.model.results import Trace
from unbraid.report.layout import wrap
from unbraid.report.story import Kind, tell

_ARROWS: dict[Kind, str] = {"forwarded": "-->>", "private": "--)"}
_WIDTH = 60
# Mermaid gives `;`, `#`, `%`, `<` and more a meaning; its entity codes keep them text.
_SPECIAL = re.compile(r"[^\w (),.=+*/'!?≠-]")


def chart_mermaid(protocol: Protocol, trace: Trace, goal: str | None = None) -> str:
    story = tell(protocol, trace, goal)
    lines = []
    for n, lane in enumerate(story.lanes):
        lines.append(f"participant L{n} as {_label([lane.name, ', '.join(lane.bindings)])}")
    for step in story.steps:
        drawn = []
        if reasons := story.reasons(step):
            drawn.append(f"Note over L{step.source}: {_label(reasons)}")
        if step.number:
            text = f"{step.number}. {story.text(step)}" + f" ({step.tag})" * bool(step.tag)
            arrow = _ARROWS.get(step.kind, "->>")
            drawn.append(f"L{step.source}{arrow}L{step.target}: {_label([text])}")
        else:
            drawn.append(f"Note over L{step.source}: {_label([story.text(step)])}")
        if step.kind in ("forged", "secret"):
            drawn = ["rect rgba(198, 40, 40, 0.12)", *(f"  {line}" for line in drawn), "end"]
        lines += drawn
    if legend := [f"{name} = {text}" for name, text in story.names.legend.items()]:
        lines.append(f"Note over L0,L{len(story.lanes) - 1}: {_label(legend)}")
    return "sequenceDiagram\n" + "".join(f"  {line}\n" for line in lines)


def _label(texts: Iterable[str]) -> str:
    lines = (line for text in texts for line in wrap(text, _WIDTH))
    return "<br/>".join(_SPECIAL.sub(lambda found: f"#{ord(found[0])};", line) for line in lines)
