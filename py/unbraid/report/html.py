"""One self-contained page: the verdicts, the attacks to step through, and the roles."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from importlib.resources import files

from unbraid.model.diagnostics import Diagnostic
from unbraid.model.goals import Verdict
from unbraid.model.results import Analysis, GoalResult
from unbraid.report import wording
from unbraid.report.diagnostics import diagnostic_text
from unbraid.report.markup import Markup, element, join
from unbraid.report.page.attack import attack_view
from unbraid.report.page.roles import RoleTrees
from unbraid.report.page.verdicts import next_steps, proof_view
from unbraid.report.story import tell


def page_html(analyses: Iterable[Analysis]) -> str:
    """The page loads nothing, and its policy lets no script run but its own."""
    analyses = tuple(analyses)
    style, script = (
        files("unbraid.report.page").joinpath(name).read_text(encoding="utf-8")
        for name in ("page.css", "page.js")
    )
    policy = f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'"
    head = element(
        "head",
        Markup('<meta charset="utf-8">'),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{policy}">'),
        element("title", ", ".join(a.protocol.name for a in analyses), " - unbraid"),
        element("style", Markup(style)),
    )
    articles = (_article(analysis, f"file{n}") for n, analysis in enumerate(analyses, 1))
    body = element("body", element("main", *articles), element("script", Markup(script)))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def _digest(source: str) -> str:
    return "sha256-" + b64encode(sha256(source.encode()).digest()).decode()


def _article(analysis: Analysis, anchor: str) -> Markup:
    protocol, trees = analysis.protocol, RoleTrees(analysis.protocol)
    results = {f"{anchor}-goal{n}": result for n, result in enumerate(analysis.results, 1)}
    columns = (element("th", name) for name in ("Goal", "Verdict", "Meaning", "Search"))
    rows = (_row(result, target) for target, result in results.items())
    return element(
        "article",
        element("h1", protocol.name),
        element("p", f"{protocol.file} · {wording.tally(analysis.results)}", class_="faint"),
        element("table", element("tr", *columns), *rows, class_="verdicts"),
        *map(_warning, analysis.warnings),
        *(_section(analysis, result, trees, target) for target, result in results.items()),
        element("section", element("h2", "Roles"), trees.all()),
    )


def _badge(result: GoalResult) -> Markup:
    return element("span", result.verdict.value, class_=f"badge {wording.outcome(result)}")


def _row(result: GoalResult, target: str) -> Markup:
    link = element("a", result.goal, href=f"#{target}")
    meaning = wording.meaning(result)
    if result.blocked and result.wanted == Verdict.UNREACHABLE:
        meaning += ", but the goal's own processes never run"
    cells = (link, _badge(result), meaning, wording.cost(result))
    return element("tr", *(element("td", cell) for cell in cells))


def _warning(warning: Diagnostic) -> Markup:
    lines = (join([line, Markup("\n")]) for line in diagnostic_text(warning).split("\n"))
    return element("pre", *lines, class_="remark")


def _section(analysis: Analysis, result: GoalResult, trees: RoleTrees, anchor: str) -> Markup:
    if result.trace:
        view = attack_view(tell(analysis.protocol, result.trace, result.goal), trees)
    elif result.verdict == Verdict.UNREACHABLE:
        view = proof_view(analysis.protocol, result, trees)
    else:
        view = next_steps(result)
    meaning = element("small", wording.meaning(result))
    remarks = (
        element("p", element("b", f"{label.capitalize()}: "), text, class_="remark")
        for label, text in wording.remarks(result)
    )
    heading = element("h2", f"Goal {result.goal} ", _badge(result), " ", meaning)
    return element("section", heading, *remarks, view, id=anchor)
