"""Charts written to files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, Trace


def write_charts(
    analyses: Iterable[Analysis], path: Path, draw: Callable[[Protocol, Trace, str], str]
) -> list[Path]:
    """Write the one trace to `path`, or each of several to `path` with its goal's name added."""
    found = [(a.protocol, r.trace, r.goal) for a in analyses for r in a.results if r.trace]
    several_files = len({protocol.file for protocol, _, _ in found}) > 1
    written: list[Path] = []
    for protocol, trace, goal in found:
        label = f"{Path(protocol.file).stem}-{goal}" if several_files else goal
        target = path
        if len(found) > 1:
            # A goal's name must not lead out of the folder.
            target = path.with_stem(path.stem + "-" + re.sub(r"[^\w-]", "_", label)[:100])
        while target in written:
            target = target.with_stem(f"{target.stem}_")
        target.write_text(draw(protocol, trace, goal), encoding="utf-8")
        written.append(target)
    return written
