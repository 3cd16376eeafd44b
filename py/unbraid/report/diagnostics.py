"""Errors and warnings, with the source line and a remedy."""

from __future__ import annotations

from unbraid.model.diagnostics import Diagnostic, Position
from unbraid.report.layout import columns
from unbraid.report.safe import printable

_BEFORE, _EXCERPT = 60, 100


def diagnostic_line(diagnostic: Diagnostic) -> str:
    """`file:line:column: severity: message`, the form that editors jump to."""
    at = diagnostic.position
    place = f"{at.file}:{at.line}:{at.column}: " if at else ""
    return printable(f"{place}{diagnostic.severity}: {diagnostic.message}")


def diagnostic_text(diagnostic: Diagnostic) -> str:
    """The message, the source line with a caret under the column, and the remedy."""
    lines = [diagnostic_line(diagnostic)]
    if diagnostic.position and diagnostic.position.text.strip():
        lines += _excerpt(diagnostic.position)
    if diagnostic.remedy:
        lines.append(f"  help: {printable(diagnostic.remedy)}")
    return "\n".join(lines)


def _excerpt(position: Position) -> list[str]:
    text, at = position.text.rstrip("\r\n"), max(position.column - 1, 0)
    start = max(at - _BEFORE, 0)
    before = ("..." if start else "") + printable(text[start:at])
    end = start + _EXCERPT
    after = printable(text[at:end]) + ("..." if text[end:].strip() else "")
    number = f"  {position.line}"
    return [
        f"{number} | {before}{after}".rstrip(),
        f"{' ' * len(number)} | {' ' * columns(before)}^",
    ]
