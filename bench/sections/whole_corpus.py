"""Every goal of the corpus: verdicts, the long handshakes, and memory."""

from statistics import median

from bench.corpus import Goal
from bench.markdown import Section, Target, seconds, states, table
from bench.process import Measurement
from bench.run import Run

_HANDSHAKES = ("choice/HB-TLS.maude", "choice/HB-TLS-final.maude")


def measure(run: Run) -> Section:
    costs = dict(zip(run.goals, run.each(run.goal, run.goals), strict=True))
    if not costs:
        return Section("The whole corpus", [])
    folders: dict[str, list[Goal]] = {}
    for goal in costs:
        folders.setdefault(goal.file.partition("/")[0], []).append(goal)
    head = ["Folder", "Goals:", "Decided:", "Wrong:", "Median s:", "Slowest decided s:", "Most MB:"]
    notable = [
        (goal.label, cost.verdict, seconds(cost), f"{cost.megabytes:.0f}", states(cost), cost.note)
        for goal, cost in costs.items()
        # A goal that ends at once with no search is one whose constructs are not supported.
        if goal.file in _HANDSHAKES or (not cost.decided and (cost.states or goal.required))
    ]
    blocks = [
        f"Each goal in a process of its own, with `--timeout {run.timeout}`.",
        table(head, (_folder(name, goals, costs) for name, goals in folders.items())),
    ]
    if notable:
        blocks.append("The two long TLS handshakes, and the searches that end without a verdict:")
        blocks.append(table(["Goal", "Verdict", "CPU s:", "MB:", "States:", "Reason"], notable))
    return Section("The whole corpus", blocks, _handshake_targets(costs) + _limit_targets(costs))


def _is_right(goal: Goal, cost: Measurement) -> bool:
    return cost.decided and goal.expected in (cost.verdict, "open")


def _folder(name: str, goals: list[Goal], costs: dict[Goal, Measurement]) -> list[object]:
    decided = [goal for goal in goals if costs[goal].decided]
    return [
        name,
        len(goals),
        len(decided),
        sum(not _is_right(goal, costs[goal]) for goal in decided),
        f"{median(costs[goal].cpu for goal in goals):.2f}",
        f"{max(costs[goal].cpu for goal in decided):.2f}" if decided else "",
        f"{max(costs[goal].megabytes for goal in goals):.0f}",
    ]


def _handshake_targets(costs: dict[Goal, Measurement]) -> list[Target]:
    known = {g: c for g, c in costs.items() if g.file in _HANDSHAKES and g.expected != "open"}
    hard = [c for g, c in costs.items() if g.file in _HANDSHAKES and g.expected == "open"]
    if not known or not hard:
        return []
    return [
        Target(
            "HB-TLS and HB-TLS-final, goals 0 and 2",
            "under 3 s each",
            ", ".join(f"{seconds(c)} s" if c.decided else "no verdict" for c in known.values()),
            all(_is_right(goal, cost) and cost.cpu < 3 for goal, cost in known.items()),
        ),
        Target(
            "Their goal 1, which was open",
            "a verdict",
            ", ".join(f"{cost.verdict} in {seconds(cost)} s" for cost in hard),
            all(cost.decided for cost in hard),
        ),
    ]


def _limit_targets(costs: dict[Goal, Measurement]) -> list[Target]:
    largest = max(costs, key=lambda goal: costs[goal].megabytes)
    required = [goal for goal in costs if goal.required and goal.file not in _HANDSHAKES]
    quick = [goal for goal in required if _is_right(goal, costs[goal]) and costs[goal].cpu < 10]
    return [
        Target(
            "The other goals that must be decided",
            "right, in under 10 s each",
            f"{len(quick)} of {len(required)}",
            quick == required,
        ),
        Target(
            "Memory on any corpus goal",
            "under 300 MB",
            f"at most {costs[largest].megabytes:.0f} MB, on {largest.label}",
            costs[largest].megabytes < 300,
        ),
    ]
