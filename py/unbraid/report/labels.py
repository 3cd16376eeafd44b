"""Honest runs, in the paper's transition labels `(role, instance, step, action, branch)`."""

from __future__ import annotations

from collections.abc import Iterator

from unbraid.model.processes import Guard, If
from unbraid.model.protocol import Protocol
from unbraid.model.results import Event, Trace
from unbraid.model.simulation import Bound, HonestRun, Part, Simulation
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
        yield "In the runs tried, no message is altered, and at most one role runs twice."
    yield from (_BOUNDS[bound] for bound in simulation.bounds)


def _run_lines(protocol: Protocol, title: str, run: HonestRun) -> Iterator[str]:
    yield f"{title}: {'; '.join(_part_text(part, run) for part in run.parts)}"
    for event in run.trace.events:
        yield f"  {label_text(protocol, _as_written(protocol, run.trace, event))}"
    yield ""


def _as_written(protocol: Protocol, trace: Trace, event: Event) -> Event:
    """Puts back the condition as the role writes it, since its normal form says only `x = x`."""
    if not event.condition:
        return event
    process = next(role.process for role in protocol.roles if role.name == event.role)
    values = next(dict(i.bindings) for i in trace.instances if i[:2] == event[:2])
    action = follow(process, _steps(trace, event.role, event.instance))[event.step - 1].action
    assert isinstance(action, Guard | If)
    written = action.condition.map(lambda side: substitute(side, values))
    return event._replace(condition=written._replace(equal=event.condition.equal))


def _steps(trace: Trace, role: str, instance: int) -> list[Event]:
    return [event for event in trace.events if (event.role, event.instance) == (role, instance)]


def _part_text(part: Part, run: HonestRun) -> str:
    twice = sum(other.role == part.role for other in run.parts) > 1
    facts = []
    if part.branches:
        numbers = ", ".join(map(str, part.branches))
        facts.append(f" takes branch{'es' * (len(part.branches) > 1)} {numbers}")
    if not part.finished:
        facts.append(f" stops before step {len(_steps(run.trace, part.role, part.instance)) + 1}")
    return part.role + f" {part.instance}" * twice + " and".join(facts)
