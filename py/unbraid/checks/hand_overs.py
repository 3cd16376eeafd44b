"""Hand-overs that stand in the wrong place, or that nothing feeds."""

from __future__ import annotations

from collections.abc import Iterator

from unbraid.model.diagnostics import Diagnostic
from unbraid.model.processes import Choice, HandOver, If, Process, actions
from unbraid.model.protocol import Protocol


def misplaced_hand_overs(protocol: Protocol) -> Iterator[Diagnostic]:
    for process in _processes(protocol):
        yield from _misplaced(process, at_start=True, at_end=True)


def unfed_hand_overs(protocol: Protocol) -> Iterator[Diagnostic]:
    steps = [a for p in _processes(protocol) for a in actions(p) if isinstance(a, HandOver)]
    gives = {(s.parents, s.children, s.mode) for s in steps if s.direction == "give"}
    for take in steps:
        if take.direction == "take" and not any(
            mode == take.mode and {*parents} & {*take.parents} and {*children} & {*take.children}
            for parents, children, mode in gives
        ):
            yield Diagnostic(
                "warning",
                f"nothing feeds this hand-over from {', '.join(take.parents)}, so it never happens",
                take.position,
                "Parent and child must name each other, and agree on whether it is used once or "
                "many times.",
            )


def _processes(protocol: Protocol) -> Iterator[Process]:
    yield from (role.process for role in protocol.roles)
    for goal in protocol.goals:
        for pattern in goal.patterns:
            yield from (instance.process for instance in pattern.processes)


def _misplaced(process: Process, at_start: bool, at_end: bool) -> Iterator[Diagnostic]:
    for number, action in enumerate(process, 1):
        first, last = at_start and number == 1, at_end and number == len(process)
        if isinstance(action, Choice | If):
            yield from _misplaced(action.first, first, last)
            yield from _misplaced(action.second, first, last)
        elif isinstance(action, HandOver) and not (first if action.direction == "take" else last):
            who, end = ("child", "first") if action.direction == "take" else ("parent", "last")
            message = f"a hand-over must be the {end} step of its {who}"
            yield Diagnostic("error", message, action.position, "Split the role in two here.")
