"""Results as JSON. `results.schema.json` describes the format, and `json_reader` reads it back."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, Bindings, Event, GoalResult, Instance, Trace
from unbraid.model.terms import App, Term, Value
from unbraid.report.diagnostics import diagnostic_line
from unbraid.report.notation import show_term

FORMAT = 1


def results_json(analyses: Iterable[Analysis]) -> dict[str, Any]:
    analyses = tuple(analyses)
    return {
        "format": FORMAT,
        "warnings": [diagnostic_line(w) for analysis in analyses for w in analysis.warnings],
        "results": [_result(a.protocol, result) for a in analyses for result in a.results],
    }


def json_text(analyses: Iterable[Analysis]) -> str:
    """Pure ASCII, so that it is safe on any terminal and in any encoding."""
    return json.dumps(results_json(analyses))


def _result(protocol: Protocol, result: GoalResult) -> dict[str, Any]:
    data = {
        "file": protocol.file,
        "goal": result.goal,
        "verdict": result.verdict.value,
        "wanted": result.wanted.value,
        "reason": result.reason,
        "seconds": round(result.seconds, 4),
        "states": result.states,
        "sessions": result.sessions,
        "notes": list(result.notes),
        "blocked": result.blocked,
        "growing": list(result.growing),
    }
    return data | _TraceWriter(protocol).write(result.trace) if result.trace else data


class _TraceWriter:
    """Writes each term twice: as text, and as an index into one table of shared nodes."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._nodes: list[dict[str, Any]] = []
        self._indices: dict[Term, int] = {}
        self._texts: dict[int, str] = {}

    def write(self, trace: Trace) -> dict[str, Any]:
        return {
            "trace": [self._event(event) for event in trace.events],
            "instances": [self._instance(instance) for instance in trace.instances],
            "alternative": trace.alternative,
            "bindings": self._bindings(trace.bindings),
            "nodes": self._nodes,
        }

    def _node(self, term: Term) -> int:
        index = self._indices.get(term)
        if index is None:
            node: dict[str, Any]
            if isinstance(term, App):
                node = {"op": term.op, "args": [self._node(argument) for argument in term.args]}
            else:
                assert isinstance(term, Value), "a trace is ground"
                node = {"value": term.kind, "name": term.name, "sort": term.sort}
            index = self._indices[term] = len(self._nodes)
            self._nodes.append(node)
        return index

    def _term(self, term: Term) -> dict[str, Any]:
        index = self._node(term)
        if index not in self._texts:
            self._texts[index] = show_term(term, self._protocol)
        return {"term": self._texts[index], "node": index}

    def _bindings(self, bindings: Bindings) -> list[dict[str, Any]]:
        return [{"variable": v.name, "sort": v.sort, **self._term(value)} for v, value in bindings]

    def _instance(self, instance: Instance) -> dict[str, Any]:
        return instance._asdict() | {"bindings": self._bindings(instance.bindings)}

    def _event(self, event: Event) -> dict[str, Any]:
        data: dict[str, Any] = {
            "role": event.role,
            "instance": event.instance,
            "step": event.step,
            "action": event.action,
            **(self._term(event.term) if event.term else {"term": None}),
            "intruder": event.intruder,
        }
        if event.branch:
            data["branch"] = event.branch
        if event.learnt or event.action == "send":
            data["learnt"] = event.learnt
        if event.condition:
            left, right, equal = event.condition
            data["condition"] = {"left": self._term(left), "right": self._term(right)}
            data["condition"]["equal"] = equal
        if event.parent:
            data["parent"] = {"role": event.parent[0], "instance": event.parent[1]}
        return data
