"""Cost against size, on the generated families."""

from dataclasses import replace
from functools import partial

from bench.families import EXPECTED, FAMILIES, Family
from bench.markdown import Section, Target, seconds, states, table
from bench.plots import plot_growth
from bench.process import Measurement
from bench.run import Run

_ASKS = {"broken": "attack", "safe": "proof"}
_TIMEOUT = 10
# Doubling n multiplies a cubic cost by 8, and going from 15 to 30 an exponential one by 32,768.
_CUBIC = 8

Series = dict[int, Measurement]


def measure(run: Run) -> Section:
    run = replace(run, timeout=min(run.timeout, _TIMEOUT))
    cases = [(family, goal) for family in FAMILIES for goal in EXPECTED]
    found = dict(zip(cases, run.each(lambda case: _series(run, *case), cases), strict=True))
    head = ["Family", "n counts", "Goal", "CPU s at each n", "States at the last n:"]
    rows = [
        (
            family.name,
            family.unit,
            _ASKS[goal],
            ", ".join(f"{size}: {_cell(goal, cost)}" for size, cost in series.items()),
            states(series[max(series)]),
        )
        for (family, goal), series in found.items()
    ]
    blocks = [f"A series stops at its first size without a verdict in {run.timeout} s (a cross)."]
    plot = None
    if run.images:
        panels = {(f.name, f.unit): {_ASKS[g]: found[f, g] for g in EXPECTED} for f in FAMILIES}
        plot = partial(plot_growth, panels, run.images / "growth.svg")
        blocks.append(f"![CPU time against size, by family]({run.images.name}/growth.svg)")
    return Section(
        "Growth", [*blocks, table(head, rows)], [_choices(found), _sessions(found)], plot
    )


def _series(run: Run, family: Family, goal: str) -> Series:
    series = {}
    for size in family.sizes:
        path = run.scratch / f"{family.name}-{size}-{goal}.braid"
        path.write_text(family.text(size), encoding="utf-8")
        series[size] = run.unbraid(f"{family.name}({size}):{goal}", [path], "--goal", goal)
        if series[size].verdict != EXPECTED[goal]:
            break
    return series


def _cell(goal: str, cost: Measurement) -> str:
    return seconds(cost) if cost.verdict == EXPECTED[goal] else f"**{cost.verdict}**"


def _time(series: Series, goal: str, size: int) -> float | None:
    return series[size].cpu if size in series and series[size].verdict == EXPECTED[goal] else None


def _choices(found: dict[tuple[Family, str], Series]) -> Target:
    pairs = [
        (_time(series, goal, 15), _time(series, goal, 30))
        for (family, goal), series in found.items()
        if family.unit == "choices"
    ]
    done = [(half, full) for half, full in pairs if half and full]
    measured = f"{len(done)} of {len(pairs)} series reach 30"
    factor = max((full / half for half, full in done), default=0)
    if done:
        slowest = max(full for _, full in done)
        measured += f", in at most {slowest:.2f} s and {factor:.1f}× their time at 15"
    met = len(done) == len(pairs) and factor <= _CUBIC
    return Target("A role with n choices in a row, up to 30", "polynomial in n", measured, met)


def _sessions(found: dict[tuple[Family, str], Series]) -> Target:
    chains = [family for family in FAMILIES if family.unit in ("sessions", "roles")]
    times = {family.name: _time(found[family, "broken"], "broken", 20) for family in chains}
    return Target(
        "An attack that needs 20 sessions in a chain",
        "under 5 s",
        ", ".join(f"{name} {f'{t:.2f} s' if t else 'not found'}" for name, t in times.items()),
        all(time is not None and time < 5 for time in times.values()),
    )
