"""Saved results, read back into the model. Nothing in the file is trusted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar, get_args

from unbraid.model.diagnostics import Diagnostic, SpecError
from unbraid.model.goals import Verdict
from unbraid.model.processes import Condition
from unbraid.model.protocol import Protocol
from unbraid.model.results import ActionName, Bindings, Event, GoalResult, Instance, Trace
from unbraid.model.terms import App, Term, Value, Var
from unbraid.report.json_report import FORMAT
from unbraid.report.layout import elide
from unbraid.report.notation import show_term

# A table of shared nodes can describe a term far larger than the file.
MAX_SYMBOLS = 1_000_000
MAX_DEPTH = 2_000

_T = TypeVar("_T")
_JSON_NAMES = {str: "a string", int: "an integer", bool: "true or false", list: "a list"}


class Flaw(NamedTuple):
    """Why a saved trace cannot be this protocol's. `event` counts from 1; 0 is a binding."""

    event: int
    why: str


class Saved(NamedTuple):
    """A result and the file that it was made from. One with a flaw has no trace."""

    file: str
    result: GoalResult
    flaw: Flaw | None = None


class _Malformed(Exception):
    """The JSON does not have the shape of a result."""


class _Flawed(Exception):
    """A term's text and structure disagree, or the protocol lacks one of its symbols."""


class _Foreign(NamedTuple):
    """Stands for a node that uses a symbol which the protocol lacks."""

    why: str


def read_results(data: object, protocol: Protocol, file: str = "<results>") -> tuple[Saved, ...]:
    """The results in what `results_json` wrote. Raises SpecError on any other shape."""
    try:
        root = _Object(data, "")
        if root.get("format", int) != FORMAT:
            raise _Malformed(f"format is not {FORMAT}")
        return tuple(_saved(entry, protocol) for entry in root.objects("results"))
    except _Malformed as error:
        message = f"{file} is not a saved analysis: {error}"
        remedy = "make it with `unbraid analyze SPEC --json > RESULT.json`"
        raise SpecError([Diagnostic("error", message, None, remedy)]) from None


class _Object:
    """A JSON object that knows its place in the file, for messages."""

    def __init__(self, data: object, place: str) -> None:
        if not isinstance(data, dict):
            raise _Malformed(f"{place.rstrip('.') or 'the top level'} must be an object")
        self.data: dict[str, Any] = data
        self.place = place

    def has(self, key: str) -> bool:
        return self.data.get(key) is not None

    def get(self, key: str, kind: type[_T], default: _T | None = None) -> _T:
        value = self.data[key] if self.has(key) else default
        if type(value) is not kind:
            raise _Malformed(f"{self.place}{key} must be {_JSON_NAMES[kind]}")
        return value

    def optional(self, key: str, kind: type[_T]) -> _T | None:
        return self.get(key, kind) if self.has(key) else None

    def one_of(self, key: str, allowed: Sequence[_T], default: _T | None = None) -> _T:
        value = self.data.get(key, default)
        if value not in allowed:
            raise _Malformed(f"{self.place}{key} must be one of {', '.join(map(str, allowed))}")
        return allowed[allowed.index(value)]

    def object(self, key: str) -> _Object:
        return _Object(self.data.get(key), f"{self.place}{key}.")

    def objects(self, key: str, default: list[Any] | None = None) -> list[_Object]:
        items = self.get(key, list, default)
        return [_Object(item, f"{self.place}{key}[{n}].") for n, item in enumerate(items)]


def _saved(entry: _Object, protocol: Protocol) -> Saved:
    seconds = entry.data.get("seconds")
    result = GoalResult(
        entry.get("goal", str),
        entry.one_of("verdict", list(Verdict)),
        entry.one_of("wanted", list(Verdict), Verdict.UNREACHABLE),
        entry.optional("reason", str),
        seconds if isinstance(seconds, int | float) else 0.0,
        entry.get("states", int, 0),
        entry.optional("sessions", int),
        notes=tuple(map(str, entry.get("notes", list, []))),
        blocked=entry.optional("blocked", str),
        growing=tuple(map(str, entry.get("growing", list, []))),
    )
    file = entry.get("file", str, "")
    if result.verdict != Verdict.REACHABLE:
        return Saved(file, result)
    found = _TraceReader(entry, protocol).read()
    if isinstance(found, Flaw):
        return Saved(file, result, found)
    return Saved(file, result._replace(trace=found))


class _TraceReader:
    def __init__(self, entry: _Object, protocol: Protocol) -> None:
        self._entry, self._protocol = entry, protocol
        self._nodes: list[Term | _Foreign] = []
        self._symbols: list[int] = []
        self._depths: list[int] = []
        for node in entry.objects("nodes"):
            self._add(node)

    def read(self) -> Trace | Flaw:
        events = []
        for number, event in enumerate(self._entry.objects("trace"), 1):
            try:
                events.append(self._event(event))
            except _Flawed as flaw:
                return Flaw(number, str(flaw))
        try:
            instances = tuple(map(self._instance, self._entry.objects("instances")))
            bindings = self._bindings(self._entry)
        except _Flawed as flaw:
            return Flaw(0, str(flaw))
        return Trace(tuple(events), instances, self._entry.get("alternative", int, 1), bindings)

    def _add(self, node: _Object) -> None:
        indices = node.get("args", list, [])
        if not all(type(index) is int and 0 <= index < len(self._nodes) for index in indices):
            raise _Malformed(f"{node.place}args must be indices of earlier nodes")
        self._symbols.append(1 + sum(self._symbols[index] for index in indices))
        self._depths.append(1 + max((self._depths[index] for index in indices), default=0))
        if self._symbols[-1] > MAX_SYMBOLS or self._depths[-1] > MAX_DEPTH:
            limits = f"{MAX_SYMBOLS:,} symbols or {MAX_DEPTH:,} levels"
            raise _Malformed(f"{node.place[:-1]} has more than {limits}")
        arguments = [self._nodes[index] for index in indices]
        self._nodes.append(self._value(node) if node.has("value") else self._app(node, arguments))

    def _value(self, node: _Object) -> Term | _Foreign:
        kind = node.one_of("value", ["fresh", "invented"])
        name, sort = node.get("name", str), node.get("sort", str)
        if sort not in self._protocol.signature.sorts:
            return _Foreign(f"the specification has no sort {sort}")
        return Value("fresh" if kind == "fresh" else "invented", name, sort)

    def _app(self, node: _Object, arguments: list[Term | _Foreign]) -> Term | _Foreign:
        key = node.get("op", str)
        operator = self._protocol.signature.operators.get(key)
        if operator is None or operator.arity != len(arguments):
            return _Foreign(f"the specification has no operator {key} of arity {len(arguments)}")
        terms = []
        for argument in arguments:
            if isinstance(argument, _Foreign):
                return argument
            terms.append(argument)
        return App(key, tuple(terms))

    def _structure(self, holder: _Object) -> Term | _Foreign:
        index = holder.get("node", int)
        if not 0 <= index < len(self._nodes):
            raise _Malformed(f"{holder.place}node must be an index into nodes")
        return self._nodes[index]

    def _term(self, holder: _Object) -> Term:
        """The structure, once it is known to be what the text tells a reader."""
        text, term = holder.get("term", str), self._structure(holder)
        if isinstance(term, _Foreign):
            raise _Flawed(term.why)
        shown = show_term(term, self._protocol)
        if text.split() != shown.split():
            said, meant = elide(text, 200), elide(shown, 200)
            raise _Flawed(f"the text says {said}, but its node is {meant}")
        return term

    def _bindings(self, holder: _Object) -> Bindings:
        """Values are only hints to a replay, so those over removed symbols are dropped."""
        return tuple(
            (Var(binding.get("variable", str), binding.get("sort", str)), self._term(binding))
            for binding in holder.objects("bindings", [])
            if not isinstance(self._structure(binding), _Foreign)
        )

    def _instance(self, instance: _Object) -> Instance:
        return Instance(
            instance.get("role", str),
            instance.get("instance", int),
            self._bindings(instance),
            instance.get("intruder", bool, False),
            instance.optional("pattern", int),
            instance.get("as_written", bool, False),
        )

    def _event(self, event: _Object) -> Event:
        action: ActionName = event.one_of("action", get_args(ActionName))
        condition = parent = None
        if action == "test":
            held = event.object("condition")
            left, right = (self._term(held.object(side)) for side in ("left", "right"))
            condition = Condition(left, right, held.get("equal", bool))
        if action == "take":
            giver = event.object("parent")
            parent = giver.get("role", str), giver.get("instance", int)
        is_fork = action in ("choose", "test")
        return Event(
            event.get("role", str),
            event.get("instance", int),
            event.get("step", int),
            action,
            None if is_fork else self._term(event),
            condition,
            event.one_of("branch", [1, 2]) if is_fork else event.get("branch", int, 0),
            event.get("intruder", bool, False),
            event.get("learnt", bool, False),
            parent,
        )
