"""The figures as Markdown, and their place in a page."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bench.process import Measurement

BEGIN = "<!-- figures: written by python -m bench -->"
END = "<!-- end of figures -->"


@dataclass(frozen=True)
class Target:
    work: str
    wanted: str
    measured: str
    met: bool


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[str]
    targets: list[Target] = field(default_factory=list)
    plot: Callable[[], None] | None = None
    """Called after the last measurement, since a child's peak memory starts at its parent's."""


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A heading that ends in a colon is that of a column of numbers."""
    rule = ["--:" if name.endswith(":") else "---" for name in head]
    lines = [[name.rstrip(":") for name in head], rule, *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def seconds(cost: Measurement) -> str:
    if cost.capped:
        return f">{cost.cpu:.0f}"
    return f"{cost.cpu:.{3 if cost.cpu < 0.1 else 2 if cost.cpu < 10 else 1}f}"


def states(cost: Measurement) -> str:
    return "" if cost.states is None else f"{cost.states:,}"


def render(preamble: str, sections: Sequence[Section]) -> str:
    """The sections, under one table of all their targets."""
    targets = [target for section in sections for target in section.targets]
    rows = [(t.work, t.wanted, t.measured, "yes" if t.met else "**no**") for t in targets]
    summary = Section("Targets", [table(["Work", "Target", "Measured", "Met"], rows)] * bool(rows))
    blocks = [preamble]
    for section in (summary, *sections):
        blocks += [f"## {section.title}", *section.blocks] if section.blocks else []
    return "\n\n".join(blocks)


def has_block(page: Path) -> bool:
    return page.is_file() and END in page.read_text(encoding="utf-8").partition(BEGIN)[2]


def replace_block(page: Path, figures: str) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(BEGIN)
    after = rest.partition(END)[2]
    page.write_text(f"{before}{BEGIN}\n\n{figures}\n\n{END}{after}", encoding="utf-8")
