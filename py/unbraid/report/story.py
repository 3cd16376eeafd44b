"""A trace as people read it: lanes, numbered messages and notes. Every chart draws this."""

from __future__ import annotations

from collections import defaultdict
from typing import Literal, NamedTuple, TypeAlias, cast

from unbraid.model.processes import Send, terms_of
from unbraid.model.protocol import Protocol
from unbraid.model.results import Event, Instance, Trace
from unbraid.model.terms import App, Term, Var, substitute, variables
from unbraid.report.branches import choice_phrase, condition_phrase
from unbraid.report.delivery import is_delivery, promptly
from unbraid.report.derivations import Deduction, Derivation, Narrator, applied, listed, unaided
from unbraid.report.names import Names, Phrase
from unbraid.report.paths import Visit, follow
from unbraid.report.safe import printable

Kind: TypeAlias = Literal["delivered", "sent", "forwarded", "forged", "private", "branch", "secret"]
_Key: TypeAlias = tuple[str, int]

_SHOWN_BINDINGS = 6


class Lane(NamedTuple):
    """An honest instance, or the intruder. `path` pairs each action with the step that shows it."""

    name: str
    instance: Instance | None = None
    bindings: tuple[str, ...] = ()
    path: tuple[tuple[Visit, int], ...] = ()


class Step(NamedTuple):
    """A numbered message from one lane to another, or a note on one lane, with number 0."""

    kind: Kind
    source: int
    target: int
    phrase: Phrase
    number: int = 0
    tag: str = ""
    deductions: tuple[Deduction, ...] = ()
    derivations: tuple[Derivation, ...] = ()
    learnt: bool = False

    @property
    def term(self) -> Term | None:
        """What a message carries."""
        return cast(Term, self.phrase[0]) if self.number else None


class Story(NamedTuple):
    lanes: tuple[Lane, ...]
    steps: tuple[Step, ...]
    names: Names

    def text(self, step: Step) -> str:
        """A new message that has a short name is still spelt out."""
        if step.term and step.kind != "forwarded":
            return self.names.spelt(step.term)
        return self.names.say(step.phrase)

    def reasons(self, step: Step) -> list[str]:
        """What the intruder did to make the step possible."""
        return [self.names.say(deduction.phrase) for deduction in step.deductions]


def tell(protocol: Protocol, trace: Trace, goal: str | None = None) -> Story:
    """The story of a run. Given its goal, it ends with the secrets that the intruder learns."""
    if not any(pattern.before for each in protocol.goals for pattern in each.patterns):
        trace = trace._replace(events=tuple(promptly(trace.events)))
    teller = _Teller(protocol, trace)
    for index, event in enumerate(trace.events):
        teller.take(index, event)
    teller.reveal(_secrets(protocol, trace, goal))
    phrases = [p for s in teller.steps for p in (s.phrase, *(d.phrase for d in s.deductions))]
    names = Names(protocol, phrases)
    return Story(teller.lanes(names), tuple(teller.steps), names)


def _secrets(protocol: Protocol, trace: Trace, name: str | None) -> list[Term]:
    for goal in protocol.goals:
        if goal.name == name:
            known = goal.patterns[trace.alternative - 1].known
            return [substitute(term, dict(trace.bindings)) for term in known]
    return []


def _key(item: Event | Instance) -> _Key:
    return item.role, item.instance


def _constants(instance: Instance) -> dict[Var, Term]:
    return {v: value for v, value in instance.bindings if isinstance(value, App) and not value.args}


class _Teller:
    """Turns events into steps, in the order of the run."""

    def __init__(self, protocol: Protocol, trace: Trace) -> None:
        self.steps: list[Step] = []
        self._events = trace.events
        self._instances = {_key(instance): instance for instance in trace.instances}
        self._indices: dict[_Key, list[int]] = defaultdict(list)
        for index, event in enumerate(trace.events):
            if event.action != "know":
                self._indices[_key(event)].append(index)
        self._visits = self._follow_all(protocol)
        honest = [key for key, found in self._indices.items() if not self._is_intruder(found[0])]
        # In the middle, the intruder is near everybody.
        self._intruder = (len(honest) + 1) // 2
        self._lane = {key: n + (n >= self._intruder) for n, key in enumerate(honest)}
        self._taken = {event.parent for event in trace.events}
        self._shown_by: dict[int, int] = {}
        self._known: dict[Term, Derivation] = {}
        self._premises: dict[_Key, list[Derivation]] = defaultdict(list)
        self._unused: dict[Term, None] = {}
        self._narrator = Narrator()
        self._messages = 0

    def _is_intruder(self, index: int) -> bool:
        return self._events[index].intruder or self._events[index].action == "know"

    def _follow_all(self, protocol: Protocol) -> dict[int, Visit]:
        processes = {role.name: role.process for role in protocol.roles}
        visits: dict[int, Visit] = {}
        for key, indices in self._indices.items():
            instance = self._instances.get(key)
            if instance and not instance.as_written and instance.role in processes:
                path = follow(processes[instance.role], (self._events[i] for i in indices))
                visits.update(zip(indices, path, strict=False))
        return visits

    def take(self, index: int, event: Event) -> None:
        self._shown_by[index] = len(self.steps)
        if event.action in ("choose", "test"):
            if not event.intruder:
                self._branch(index, event)
            return
        assert event.term
        if event.action in ("give", "take"):
            self._hand_over(event, event.term)
        elif self._is_intruder(index):
            self._deduce(index, event, event.term)
        elif event.action == "send":
            self._send(index, event, event.term)
        else:
            self._receive(index, event, event.term)

    def _lane_of(self, key: _Key) -> int:
        return self._lane.get(key, self._intruder)

    def _message(self, step: Step) -> None:
        self._messages += 1
        self.steps.append(step._replace(number=self._messages))

    def _branch(self, index: int, event: Event) -> None:
        visit = self._visits.get(index)
        if event.action == "test":
            phrase: Phrase | None = condition_phrase(event, visit.action if visit else None)
        else:
            earlier = [i for i in self._indices[_key(event)] if i <= index and i in self._visits]
            phrase = choice_phrase(event, [self._visits[i] for i in earlier])
        if phrase:
            lane = self._lane[_key(event)]
            self.steps.append(Step("branch", lane, lane, phrase))

    def _hand_over(self, event: Event, term: Term) -> None:
        lane = self._lane_of(_key(event))
        if event.action == "give":
            if _key(event) not in self._taken:
                self.steps.append(Step("branch", lane, lane, ("hands over ", term)))
            return
        parent = self._lane_of(event.parent) if event.parent else self._intruder
        if parent == lane:
            self._premises[_key(event)] += self._premises[event.parent or _key(event)]
            return
        self._message(Step("private", parent, lane, (term,), tag="handed over"))
        self._premises[_key(event)].append(Derivation(term, "heard", message=self._messages))

    def _deduce(self, index: int, event: Event, term: Term) -> None:
        if event.action == "know":
            self._known.setdefault(term, unaided(term))
        elif event.action == "receive":
            self._premises[_key(event)].append(self._use(term))
        elif event.learnt and term not in self._known:
            output = self._output(index, event)
            self._known[term] = applied(term, self._premises[_key(event)], event.role, output)
            self._unused[term] = None

    def _output(self, index: int, event: Event) -> Term | None:
        """An intruder's send as its rule writes it, with the constants that it chose put in."""
        action = self._visits[index].action if index in self._visits else None
        if not isinstance(action, Send) or not isinstance(action.term, App):
            return None
        return substitute(action.term, _constants(self._instances[_key(event)]))

    def _use(self, term: Term) -> Derivation:
        self._unused.pop(term, None)
        return self._known[term]

    def _send(self, index: int, event: Event, term: Term) -> None:
        if event.learnt:
            self._known.setdefault(term, Derivation(term, "heard", message=self._messages + 1))
        if index + 1 == len(self._events) or not is_delivery(event, self._events[index + 1]):
            lane = self._lane[_key(event)]
            self._message(Step("sent", lane, self._intruder, (term,), learnt=event.learnt))

    def _receive(self, index: int, event: Event, term: Term) -> None:
        lane, derivation = self._lane[_key(event)], self._use(term)
        if is_delivery(previous := self._events[index - 1], event):
            sender = self._lane[_key(previous)]
            self._message(Step("delivered", sender, lane, (term,), learnt=True))
        elif derivation.means == "heard":
            tag = f"forwards {derivation.message}"
            self._message(Step("forwarded", self._intruder, lane, (term,), tag=tag))
        else:
            deductions = self._narrator.explain(derivation, (f"message {self._messages + 1}",))
            step = Step("forged", self._intruder, lane, (term,), 0, "forged", deductions)
            self._message(step._replace(derivations=(derivation,)))

    def reveal(self, secrets: list[Term]) -> None:
        """A secret written in another form than its normal one is among the unused results."""
        found = [term for term in secrets if term in self._known]
        if len(found) < len(secrets):
            found += self._unused
        facts = tuple(self._known[term] for term in dict.fromkeys(found))
        if facts:
            phrase: Phrase = ("knows ", *listed((fact.term,) for fact in facts))
            if [fact.means for fact in facts] == ["heard"]:
                phrase += (f" from message {facts[0].message}",)
            step = Step("secret", self._intruder, self._intruder, phrase, derivations=facts)
            self.steps.append(step._replace(deductions=self._narrator.explain_all(facts)))

    def lanes(self, names: Names) -> tuple[Lane, ...]:
        lanes = []
        for key in self._lane:
            instance = self._instances.get(key) or Instance(*key)
            indices = [index for index in self._indices[key] if index in self._visits]
            path = tuple((self._visits[index], self._shown_by[index]) for index in indices)
            used = variables(*(term for visit, _ in path for term in terms_of(visit.action)))
            values = _constants(instance)
            constants = [names.say((v.name, " = ", values[v])) for v in used if v in values]
            shown = tuple(sorted(constants[:_SHOWN_BINDINGS]))
            lanes.append(Lane(printable(f"{key[0]}#{key[1]}"), instance, shown, path))
        lanes.insert(self._intruder, Lane("intruder"))
        return tuple(lanes)
