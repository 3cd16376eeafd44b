"""Results in a notebook: static HTML, with no script and no style sheet to leak into the page."""

from __future__ import annotations

from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, GoalResult
from unbraid.report import wording
from unbraid.report.diagnostics import diagnostic_line
from unbraid.report.markup import Markup, element, join
from unbraid.report.story import tell
from unbraid.report.svg import story_svg

_COLOURS: dict[wording.Outcome, str] = {
    "passed": "#2e7d32",
    "failed": "#c62828",
    "undecided": "#b26a00",
}


def notebook_html(analysis: Analysis) -> str:
    warnings = [element("p", diagnostic_line(warning)) for warning in analysis.warnings]
    return join([*warnings, *(result_html(analysis.protocol, r) for r in analysis.results)])


def result_html(protocol: Protocol, result: GoalResult) -> Markup:
    colour = _COLOURS[wording.outcome(result)]
    headline = element(
        "p",
        element("b", f"goal {result.goal}: "),
        element("b", result.verdict.value, style=f"color:{colour}"),
        f" - {wording.meaning(result)} ({wording.cost(result)})",
    )
    parts = [element("p", element("i", label), f": {x}") for label, x in wording.remarks(result)]
    if result.trace:
        chart = story_svg(tell(protocol, result.trace, result.goal), legend=True)
        parts.append(element("div", chart, style="overflow-x:auto"))
    return element("div", headline, *parts)
