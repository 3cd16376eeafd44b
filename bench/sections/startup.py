"""Small analyses, against the least that Python and SWI-Prolog need to start."""

import sys
from collections.abc import Callable
from functools import partial
from statistics import median

from bench.analyser import COMMAND, run_command, run_unbraid
from bench.journal import fingerprint
from bench.markdown import Section, Target, seconds, table
from bench.process import Measurement
from bench.run import Run

_BARE = "import pyswip, lark, click"
_TEXTBOOK = ["classic/Needham_Schroeder.maude", "classic/Needham_Schroeder_Lowe.maude"]
_FILES = [*_TEXTBOOK, "choice/encryption-mode.maude"]
_ROUNDS = 9


def measure(run: Run) -> Section:
    paths = {file: goals[0].path for file in _FILES if (goals := run.goals_of(file))}
    if not paths:
        return Section("Start-up", [])
    stamp = fingerprint(paths.values(), run.code)
    commands: dict[str, Callable[[], Measurement]] = {
        _BARE: lambda: run_command(sys.executable, "-c", _BARE)[0],
        **{file: partial(run_unbraid, path) for file, path in paths.items()},
    }
    # The commands take turns, so that a change in the machine's load touches them all alike.
    rounds = [
        {
            name: run.journal.measure("start-up", f"{name} #{n}", stamp, c)
            for name, c in commands.items()
        }
        for n in range(_ROUNDS)
    ]
    costs = {
        name: sorted((r[name] for r in rounds), key=lambda c: c.cpu)[_ROUNDS // 2]
        for name in commands
    }
    ratios = {name: median(r[name].cpu / r[_BARE].cpu for r in rounds) for name in commands}
    rows = [
        (
            f'`python -c "{name}"`' if name == _BARE else f"`analyze {name}`",
            seconds(cost),
            f"{cost.megabytes:.0f}",
            f"{ratios[name]:.2f}",
        )
        for name, cost in costs.items()
    ]
    first = next(iter(paths))
    command = ["env", f"XDG_CACHE_HOME={run.scratch / 'cache'}", str(COMMAND), "analyze"]
    cold = run.journal.measure(
        "start-up", "cold", stamp, lambda: run_command(*command, paths[first])[0]
    )
    blocks = [
        f"All goals of each file; the median of {_ROUNDS} runs. "
        f"With an empty cache, as on first use, {first} takes {seconds(cold)} s.",
        table(["Command", "CPU s:", "MB:", "Times the bare import:"], rows),
    ]
    return Section("Start-up", blocks, _targets({file: costs[file] for file in paths}, ratios))


def _targets(costs: dict[str, Measurement], ratios: dict[str, float]) -> list[Target]:
    if list(costs) != _FILES:
        return []
    decided = all(cost.decided for cost in costs.values())
    slowest = max(cost.cpu for cost in costs.values())
    largest = max(cost.megabytes for cost in costs.values())
    return [
        Target(
            "Needham-Schroeder and Lowe's fix, all goals",
            "at most 2× the bare import",
            " and ".join(f"{ratios[file]:.2f}×" for file in _TEXTBOOK),
            decided and all(ratios[file] <= 2 for file in _TEXTBOOK),
        ),
        Target(
            "Those two and encryption mode, all goals",
            "under 2 s and 200 MB each",
            f"at most {slowest:.2f} s and {largest:.0f} MB",
            decided and slowest < 2 and largest < 200,
        ),
    ]
