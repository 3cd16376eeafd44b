"""What a second core gains on a batch of slow goals."""

import shutil

from bench.markdown import Section, Target, table
from bench.run import Run

_LONGEST_GOAL, _BATCH_SECONDS, _MOST_PAIRS = 5, 20, 20


def measure(run: Run) -> Section:
    """The batch is copies of one goal, so that the work is the same however it is shared out."""
    costs = dict(zip(run.goals, run.each(run.goal, run.goals), strict=True))
    suitable = [goal for goal, cost in costs.items() if cost.decided and cost.cpu < _LONGEST_GOAL]
    if not suitable:
        return Section("Two cores", [])
    goal = max(suitable, key=lambda goal: costs[goal].cpu)
    copies = 2 * min(round(_BATCH_SECONDS / costs[goal].cpu / 2), _MOST_PAIRS)
    files = [run.scratch / f"copy-{n}{goal.path.suffix}" for n in range(copies)]
    for file in files:
        shutil.copyfile(goal.path, file)
    one, two = (
        run.unbraid(f"batch, jobs {jobs}", files, "--goal", goal.name, "--jobs", jobs)
        for jobs in ("1", "2")
    )
    gain = one.wall / two.wall
    rows = [(jobs, f"{cost.wall:.1f}", cost.verdict) for jobs, cost in ((1, one), (2, two))]
    blocks = [
        f"One command on {copies} copies of {goal.label}.",
        table(["`--jobs`:", "Elapsed s:", "Verdicts"], rows),
    ]
    met = gain >= 1.7 and one.decided and two.decided
    target = Target("A batch of slow goals on two cores", "at least 1.7×", f"{gain:.2f}×", met)
    return Section("Two cores", blocks, [target])
