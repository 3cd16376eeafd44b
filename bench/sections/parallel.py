"""What a second core gains on a batch of goals."""

import shutil
from statistics import median

from bench.corpus import Goal
from bench.markdown import Section, Target, table
from bench.process import Measurement
from bench.run import Run

_SLOW_SECONDS, _QUICK_SECONDS = 10, 2
_BATCH_SECONDS, _MOST_PAIRS, _ROUNDS = 20, 20, 5


def measure(run: Run) -> Section:
    """The target is on the slow batch. The quick one shows what reading and starting cost."""
    costs = dict(zip(run.goals, run.each(run.goal, run.goals), strict=True))
    times = {goal: cost.cpu for goal, cost in costs.items() if cost.decided}
    goals = dict.fromkeys(
        max(suitable, key=times.__getitem__)
        for limit in (_SLOW_SECONDS, _QUICK_SECONDS)
        if (suitable := [goal for goal in times if times[goal] < limit])
    )
    if not goals:
        return Section("Two cores", [])
    rows, gains, decided = [], [], True
    for goal in goals:
        copies = 2 * min(round(_BATCH_SECONDS / times[goal] / 2), _MOST_PAIRS)
        rounds = _rounds(run, goal, copies)
        ratios = [one.wall / two.wall for one, two in rounds]
        gains.append(median(ratios))
        decided &= all(cost.decided for pair in rounds for cost in pair)
        elapsed = median(one.wall for one, _ in rounds)
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        rows.append((goal.label, copies, f"{elapsed:.1f}", f"{gains[-1]:.2f}", spread))
    blocks = [
        f"One command on copies of the slowest goal under {_SLOW_SECONDS} s, which the target is "
        f"about, and of the slowest under {_QUICK_SECONDS} s. The gain of `--jobs 2` in elapsed "
        f"time is the median of {_ROUNDS} rounds. Files are read before any worker starts, so "
        "quick goals gain less.",
        table(["Goal", "Copies:", "`--jobs 1`, elapsed s:", "Gain:", "Range:"], rows),
    ]
    met = gains[0] >= 1.7 and decided
    target = Target("A batch of slow goals on two cores", "at least 1.7×", f"{gains[0]:.2f}×", met)
    return Section("Two cores", blocks, [target])


def _rounds(run: Run, goal: Goal, copies: int) -> list[list[Measurement]]:
    """Copies make the work the same however it is shared. Turns even out the machine's load."""
    files = [run.scratch / f"copy-{n}{goal.path.suffix}" for n in range(copies)]
    for file in files:
        shutil.copyfile(goal.path, file)
    return [
        [
            run.unbraid(f"batch, jobs {jobs} #{n}", files, "--goal", goal.name, "--jobs", jobs)
            for jobs in ("1", "2")
        ]
        for n in range(_ROUNDS)
    ]
