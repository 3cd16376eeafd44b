"""Time Maude-NPA on one goal."""

import itertools
import re
from dataclasses import replace
from pathlib import Path

from bench.corpus import Goal
from bench.process import Measurement, Process

_SUMMARY = re.compile(r"result Summary: States>> (\d+) Solutions>> (\d+)")


def run_maude_npa(tool: Path, goal: Goal, cap: int) -> Measurement:
    """Deepen in one process, which remembers its grammars and the levels already searched."""
    options = ["-no-banner", "-no-advise", "-no-wrap", "-no-ansi-color", "-no-tecla", "-batch"]
    maude = Process(["maude", *options, tool.resolve(), goal.path], cap, cwd=Path("/"))
    verdict, states, note = "unknown", 0, ""
    for depth in itertools.count(1):
        summary = _summary(maude, goal.name, depth)
        if summary is None:
            note = f"no answer at depth {depth}"
            break
        level, solutions = summary
        states += level
        if solutions or not level:
            verdict = "reachable" if solutions else "unreachable"
            break
    cost, _ = maude.finish()
    return replace(cost, verdict=verdict, states=states, note=note)


def _summary(maude: Process, goal: str, depth: int) -> tuple[int, int] | None:
    """States and solutions at a depth; None when Maude refuses the file or is stopped."""
    maude.send(f"reduce in MAUDE-NPA : summary({goal}, {depth}) .")
    # `pwd` marks the end of the answer, even when there was none. A reduction in another module
    # would do too, but it clears Maude-NPA's memo table and makes it several times slower.
    maude.send("pwd")
    answer = None
    for line in maude.output:
        if found := _SUMMARY.match(line):
            answer = int(found[1]), int(found[2])
        elif line == "/\n":
            break
    return answer
