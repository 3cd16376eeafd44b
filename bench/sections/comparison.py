"""unbraid and Maude-NPA on the same goals."""

from functools import partial
from statistics import geometric_mean

from bench.corpus import SLOW_SECONDS, Goal
from bench.journal import fingerprint
from bench.markdown import Section, Target, seconds, states, table
from bench.maude_npa import run_maude_npa
from bench.plots import plot_comparison
from bench.process import Measurement
from bench.run import Run

_HEAD = ["Goal", "unbraid", "CPU s:", "MB:", "States:"]
_HEAD += ["Maude-NPA", "CPU s:", "MB:", "States:", "Ratio:"]


def measure(run: Run) -> Section:
    goals = [goal for goal in run.goals if goal.compared]
    if not run.maude_npa or not goals:
        return Section("Against Maude-NPA", [])
    tool = run.maude_npa

    stamps = {goal: fingerprint([tool, goal.path], run.cap) for goal in goals}
    if run.partial:
        goals = [goal for goal in goals if run.journal.has("maude-npa", goal.label, stamps[goal])]

    def peer(goal: Goal) -> Measurement:
        return run.journal.measure(
            "maude-npa", goal.label, stamps[goal], lambda: run_maude_npa(tool, goal, run.cap)
        )

    longest_first = sorted(goals, key=lambda goal: -goal.recorded_seconds)
    theirs = dict(zip(longest_first, run.each(peer, longest_first), strict=True))
    ours = dict(zip(goals, run.each(run.goal, goals), strict=True))
    return compare(run, theirs, ours)


def compare(run: Run, theirs: dict[Goal, Measurement], ours: dict[Goal, Measurement]) -> Section:
    """Only a right verdict earns a ratio, and none comes from a file that Maude-NPA refuses."""
    timed = [goal for goal in ours if theirs[goal].decided or theirs[goal].cpu >= SLOW_SECONDS]
    ratios = {g: theirs[g].cpu / ours[g].cpu for g in timed if ours[g].verdict == g.expected}
    rows = [
        [goal.label, *_cells(goal, ours[goal]), *_cells(goal, theirs[goal])]
        + [f"{'>' * theirs[goal].capped}{ratios[goal]:,.0f}" if goal in ratios else ""]
        for goal in ours
    ]
    capped = sum(theirs[goal].capped for goal in timed)
    blocks = [
        f"Maude-NPA ran on {len(timed)} goals, and reached its cap of {run.cap} s on {capped}. "
        "Those count as the cap and are marked `>`. A verdict in bold is not the expected one."
    ]
    if untimed := sum(goal.compared and goal not in theirs for goal in run.goals):
        blocks[0] += (
            f" **It has not been timed on {untimed} more goals.** The slowest are timed first, "
            "so this mean is higher than that of the whole set."
        )
    if not ratios:
        return Section("Against Maude-NPA", [*blocks, table(_HEAD, rows)])
    if listed := [g for g in timed if theirs[g].decided and g.recorded_seconds <= run.cap]:
        drift = geometric_mean(theirs[goal].cpu / goal.recorded_seconds for goal in listed)
        blocks[0] += f" Its times here are {drift:.2f} of those in `verdicts.tsv` (geometric mean)."
    targets = _targets(ratios, len(timed) + untimed)
    if not run.images:
        return Section("Against Maude-NPA", [*blocks, table(_HEAD, rows)], targets)
    blocks.append(f"![CPU time of both tools on each goal]({run.images.name}/maude-npa.svg)")
    pairs = [(theirs[goal], ours[goal]) for goal in ratios]
    plot = partial(plot_comparison, pairs, run.images / "maude-npa.svg")
    return Section("Against Maude-NPA", [*blocks, table(_HEAD, rows)], targets, plot)


def _cells(goal: Goal, cost: Measurement) -> list[str]:
    verdict = cost.verdict if cost.verdict == goal.expected else f"**{cost.verdict}**"
    return [
        verdict if cost.decided else "none",
        seconds(cost),
        f"{cost.megabytes:.0f}",
        states(cost),
    ]


def _targets(ratios: dict[Goal, float], goals: int) -> list[Target]:
    mean, worst = geometric_mean(ratios.values()), min(ratios, key=ratios.__getitem__)
    complete = len(ratios) == goals
    missing = "" if complete else f"; no ratio for {goals - len(ratios)} more"
    below = sum(ratio < 10 for ratio in ratios.values())
    return [
        Target(
            "Speed against Maude-NPA, geometric mean",
            "at least 100×",
            f"{mean:,.0f}× on {len(ratios)} goals{missing}",
            complete and mean >= 100,
        ),
        Target(
            "The same, on the worst goal",
            "at least 10×",
            f"{ratios[worst]:.1f}× on {worst.label}" + f"; {below} below 10×" * (below > 1),
            complete and not below,
        ),
    ]
