"""Honest runs, in the paper's transition labels `(role, instance, step, action, branch)`."""

from __future__ import annotations

from collections.abc import Iterator

from unbraid.model.processes import Guard, If
from unbraid.model.protocol import Protocol
from unbraid.model.results import Event, Trace
from unbraid.model.simulation import Bound, HonestRun, Simulation
from unbraid.model.terms import substitute
from unbraid.report.notation import show_condition, show_term
from unbraid.report.paths import follow
from unbraid.report.safe import printable
from unbraid.report.wording import count

_BOUNDS: dict[Bound, str] = {
    "runs": "There are more runs: raise --limit to see them.",
    "time": "The time ran out, so there may be other runs: raise --timeout.",
    "memory": "The memory ran out, so there may be other runs.",
    "unification": "Some messages were too hard to unify, so there may be other runs.",
}


def simulation_text(protocol: Protocol, simulation: Simulation) -> str:
    """Each run under a heading that gives its branches, then what is missing."""
    return "\n".join(map(printable, _lines(protocol, simulation)))


def label_text(protocol: Protocol, event: Event) -> str:
    """The label of a transition. Taking a public term is no process's step, and has none."""
    if event.condition:
        action = show_condition(event.condition, protocol)
    elif event.term is None:
        action = "?"
    else:
        action = show_term(event.term, protocol)
        if event.action == "know":
            return f"{action} is public"
        if event.action != "send" or event.learnt:
            sign = {"send": "+", "receive": "-"}.get(event.action, event.action)
            action = f"{sign}({action})"
    return f"({event.role}, {event.instance}, {event.step}, {action}, {event.branch})"


def _lines(protocol: Protocol, simulation: Simulation) -> Iterator[str]:
    for number, run in enumerate(simulation.runs, 1):
        yield from _run_lines(protocol, f"Run {number}", run)
    if stuck := simulation.stuck:
        yield from _run_lines(protocol, "Longest incomplete run", stuck)
    yield f"{count(len(simulation.runs), 'complete honest run')}."
    gaps = [coverage for coverage in simulation.coverage if coverage.used < coverage.paths]
    for role, used, paths in gaps:
        if used:
            yield f"The runs found use {used:,} of the {paths:,} paths of {role}."
    if idle := [coverage.role for coverage in gaps if not coverage.used]:
        yield f"No run was found that takes {', '.join(idle)} to the end."
    if gaps and not simulation.bounds:
        yield "An honest run has at most one instance of a role, and alters no message."
    yield from (_BOUNDS[bound] for bound in simulation.bounds)


def _run_lines(protocol: Protocol, title: str, run: HonestRun) -> Iterator[str]:
    yield f"{title}: {'; '.join(_part(role, taken, run) for role, taken in run.branches)}"
    yield from (f"  {label_text(protocol, event)}" for event in _with_tests(protocol, run.trace))
    yield ""


def _with_tests(protocol: Protocol, trace: Trace) -> Iterator[Event]:
    """Puts back each condition as the role writes it, since its normal form says only `x = x`."""
    processes = {role.name: role.process for role in protocol.roles}
    values = {instance.role: dict(instance.bindings) for instance in trace.instances}
    steps = [event for event in trace.events if event.action != "know"]
    paths = {role: follow(processes[role], (e for e in steps if e.role == role)) for role in values}
    for event in trace.events:
        if event.condition:
            action = paths[event.role][event.step - 1].action
            assert isinstance(action, Guard | If)
            left, right = (substitute(side, values[event.role]) for side in action.condition[:2])
            event = event._replace(condition=event.condition._replace(left=left, right=right))
        yield event


def _part(role: str, taken: tuple[int, ...], run: HonestRun) -> str:
    text = role
    if taken:
        text += f" takes branch{'es' * (len(taken) > 1)} {', '.join(map(str, taken))}"
    if role not in run.finished:
        done = sum(event.role == role for event in run.trace.events if event.action != "know")
        text += f"{' and' * bool(taken)} stops before step {done + 1}"
    return text
