"""Verdicts and attacks as plain text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult
from unbraid.report import wording
from unbraid.report.layout import columns
from unbraid.report.safe import printable

if TYPE_CHECKING:
    from unbraid.report.story import Kind, Lane, Story

Tone: TypeAlias = "Kind | wording.Outcome | Literal['plain', 'strong', 'faint']"


class Look(NamedTuple):
    colour: str | None = None
    bold: bool = False
    dim: bool = False


class Span(NamedTuple):
    """A piece of a line, and the part that it plays, which a terminal shows by its look."""

    text: str
    tone: Tone = "plain"


Line: TypeAlias = list[Span]

LOOKS: dict[Tone, Look] = {
    "strong": Look(bold=True),
    "faint": Look(dim=True),
    "passed": Look("green", bold=True),
    "failed": Look("red", bold=True),
    "undecided": Look("yellow", bold=True),
    "forged": Look("red"),
    "forwarded": Look("blue"),
    "private": Look("magenta"),
    "branch": Look("cyan"),
    "secret": Look("red", bold=True),
}


def goal_text(protocol: Protocol, result: GoalResult) -> str:
    """The line for a goal and, under an attack, its numbered messages."""
    lines = verdict_lines(result)
    if result.trace:
        from unbraid.report.story import tell

        lines += [[], *story_lines(tell(protocol, result.trace, result.goal)), []]
    return plain(lines)


def plain(lines: list[Line]) -> str:
    return "\n".join("".join(span.text for span in line).rstrip() for line in lines)


def summary_text(results: Sequence[GoalResult]) -> str:
    return wording.tally(results)


def verdict_lines(result: GoalResult) -> list[Line]:
    headline = [
        Span(f"goal {printable(result.goal)}: ", "strong"),
        Span(result.verdict.value, wording.outcome(result)),
        Span(f" - {wording.meaning(result)} "),
        Span(f"({wording.cost(result)})", "faint"),
    ]
    remarks = wording.remarks(result)
    return [headline, *([Span(f"  {label}: ", "undecided"), Span(text)] for label, text in remarks)]


def story_lines(story: Story) -> list[Line]:
    """The sessions, the numbered messages and the legend."""
    names = [lane.name for lane in story.lanes]
    sessions = [lane for lane in story.lanes if lane.instance]
    lines = [_session(lane, max(map(columns, names))) for lane in sessions]
    if lines:
        lines.append([])
    routes = {s.number: f"{names[s.source]} -> {names[s.target]}" for s in story.steps if s.number}
    width = max(map(columns, routes.values()), default=0)
    digits = len(str(len(routes)))
    margin = " " * (digits + 4)
    for step in story.steps:
        if step.number:
            route = _padded(routes[step.number], width)
            line = [Span(f"  {step.number:>{digits}}. ", "faint"), Span(f"{route}  ")]
            line += [Span(story.text(step), step.kind)]
            lines.append(line + [Span(f"  [{step.tag}]", "faint")] * bool(step.tag))
        else:
            lines.append([Span(f"{margin}{names[step.source]} {story.text(step)}", step.kind)])
        lines += [[Span(f"{margin}  - {reason}", "faint")] for reason in story.reasons(step)]
    return lines + legend_lines(story)


def legend_lines(story: Story) -> list[Line]:
    legend = story.names.legend
    lines = [[Span(f"    {name}", "strong"), Span(f" = {text}")] for name, text in legend.items()]
    return [[], [Span("  where", "faint")], *lines] if lines else []


def _session(lane: Lane, width: int) -> Line:
    assert lane.instance
    line = [Span(f"  {_padded(lane.name, width)}", "strong")]
    if lane.bindings:
        line.append(Span(f"  {', '.join(lane.bindings)}"))
    if lane.instance.as_written:
        line.append(Span("  (the goal's process, run as written)", "faint"))
    elif lane.instance.pattern:
        line.append(Span("  (named by the goal)", "faint"))
    return line


def _padded(text: str, width: int) -> str:
    return text + " " * (width - columns(text))
