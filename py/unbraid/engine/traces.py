"""Traces, from and to the terms of `prolog/semantics/replay.pl`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, cast

from unbraid.engine.encoding import condition_term, pattern_variables, role_variables
from unbraid.engine.wire import Struct, struct
from unbraid.model.goals import Goal
from unbraid.model.processes import Condition
from unbraid.model.protocol import Protocol
from unbraid.model.results import ActionName, Bindings, Event, Instance, Trace
from unbraid.model.terms import Var


def trace_from(protocol: Protocol, term: Struct, goal: Goal | None = None) -> Trace:
    """The trace for `trace/4`. A run that is no attack has no goal."""
    alternative, values, instance_terms, event_terms = term.args
    variables = _variables_by_role(protocol)
    instances = {}
    for instance in instance_terms:
        key, role, number, kind, pattern, as_written, own_values = instance.args
        instances[key] = Instance(
            role,
            number,
            _bindings(variables.get(role, ()), own_values),
            kind == "intruder",
            pattern if isinstance(pattern, int) else None,
            as_written == "true",
        )
    events = tuple(_event(instances, *event.args) for event in event_terms)
    if goal is None:
        return Trace(events, tuple(instances.values()))
    bindings = _bindings(pattern_variables(goal.patterns[alternative - 1]), values)
    return Trace(events, tuple(instances.values()), alternative, bindings)


def trace_term(protocol: Protocol, trace: Trace, goal: Goal) -> Struct:
    """`trace/4` for a saved trace. A variable that the trace does not know has the value `none`.

    An event that names no instance of the trace gets the number 0, which none has.
    """
    variables = _variables_by_role(protocol)
    keys = {(i.role, i.instance): key for key, i in enumerate(trace.instances, 1)}
    instances = [
        struct(
            "instance",
            key,
            instance.role,
            instance.instance,
            "intruder" if instance.intruder else "honest",
            instance.pattern,
            instance.as_written,
            _values(variables.get(instance.role, ()), instance.bindings),
        )
        for key, instance in enumerate(trace.instances, 1)
    ]
    events = [
        struct(
            "event",
            None if event.action == "know" else keys.get((event.role, event.instance), 0),
            event.step,
            _action_term(keys, event),
        )
        for event in trace.events
    ]
    values = _values(pattern_variables(goal.patterns[trace.alternative - 1]), trace.bindings)
    return struct("trace", trace.alternative, values, instances, events)


def _variables_by_role(protocol: Protocol) -> dict[str, tuple[Var, ...]]:
    return {role.name: role_variables(role) for role in protocol.roles}


def _bindings(variables: Sequence[Var], values: Sequence[Any]) -> Bindings:
    return tuple((v, t) for v, t in zip(variables, values, strict=False) if t != "none")


def _values(variables: Sequence[Var], bindings: Bindings) -> list[object]:
    return list(map(dict(bindings).get, variables))


def _event(instances: Mapping[Any, Instance], key: Any, step: int, action: Struct) -> Event:
    name, args = cast(ActionName, action.name), action.args
    if name == "know":
        return Event("intruder", 0, 0, name, args[0], intruder=True, learnt=True)
    instance = instances[key]
    event = Event(instance.role, instance.instance, step, name, intruder=instance.intruder)
    if name == "choose":
        return event._replace(branch=args[0])
    if name == "test":
        left, right = args[1].args
        return event._replace(
            branch=args[0], condition=Condition(left, right, args[1].name == "eq")
        )
    if name == "take":
        parent = instances[args[1]]
        return event._replace(term=args[0], parent=(parent.role, parent.instance))
    return event._replace(term=args[0], learnt=name == "send" and args[1] == "learnt")


def _action_term(keys: Mapping[tuple[str, int], int], event: Event) -> Struct:
    if event.action == "choose":
        return struct("choose", event.branch)
    if event.action == "test":
        return struct("test", event.branch, event.condition and condition_term(event.condition))
    if event.action == "send":
        return struct("send", event.term, "learnt" if event.learnt else "ignored")
    if event.action == "take":
        return struct("take", event.term, keys.get(event.parent, 0) if event.parent else 0)
    return struct(event.action, event.term)
