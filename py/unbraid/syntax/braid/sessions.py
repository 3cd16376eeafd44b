"""The roles that a goal names, and the paths on which its words have values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import is_
from typing import NamedTuple

from unbraid.model.processes import HandOver, Process, Send
from unbraid.model.signature import MSG
from unbraid.model.terms import Term, Var, variables
from unbraid.syntax.braid.context import Context
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.roles import RoleText
from unbraid.syntax.braid.scope import INVALID, Scope, Typed
from unbraid.syntax.braid.steps import (
    Fork,
    Note,
    Step,
    Steps,
    Test,
    branches,
    process_of,
    step_variables,
    through,
    until,
)
from unbraid.syntax.limits import PATHS


class Case(NamedTuple):
    """Paths that pass all the tests, and what the session's placeholders stand for on them."""

    steps: Steps
    values: dict[Var, Term]
    tests: tuple[Test, ...] = ()


class Session:
    """An instance of a role. A goal has a placeholder for each name that it takes from it."""

    def __init__(self, node: Node, text: RoleText, number: int) -> None:
        self.node = node
        self.text = text
        self.label = next((alias.name.text for alias in node.all("alias")), node.name.text)
        self.problems = text.scope.problems
        self._number = number
        self._placeholders: dict[str, Var] = {}

    def refer(self, name: str) -> Typed:
        sorts = {value.sort for value, _ in self._meanings(name)}
        if None in sorts or not sorts:
            return INVALID
        below = self.text.scope.signature.below
        sort = min(
            (s for s in below if sorts <= below[s]), key=lambda s: len(below[s]), default=MSG
        )
        # No name in a file has a line break.
        return Typed(
            self._placeholders.setdefault(name, Var(f"{self._number}\n{name}", sort)), sort
        )

    def cases(self, to_the_end: bool = False) -> list[Case]:
        """Reports an error if there are none. `to_the_end` makes `at` the same as `via`."""
        found = [Case(self.text.steps, {})]
        for mark in () if to_the_end else self.node.all("at"):
            found = [Case(cut, {}) for case in found for cut in until(case.steps, self._mark(mark))]
        marks = self.node.all("at") + self.node.all("via")
        found = self._passing(found, [self._mark(mark) for mark in marks])
        for name, placeholder in self._placeholders.items():
            if not found:
                break
            found = [
                case._replace(values={**case.values, placeholder: value.term})
                for value, tests in self._meanings(name)
                for case in self._passing(found, tests)
            ]
            if not found:
                message = f"{name} has no value on the paths of {self.label} that this goal selects"
                remedy = f"A goal can speak only of what is sent, received or tested. Check {name}."
                self.problems.error(message, self.node.position, remedy)
                return []
        names = [mark.name.text for mark in marks]
        if not found and all(("mark", name) in self.text.notes for name in names):
            message = f"no path of {self.label} passes {' and '.join(names)}"
            self.problems.error(message, self.node.position, "Use marks that lie on one path.")
        return found

    def _meanings(self, name: str) -> Iterator[tuple[Typed, list[Test]]]:
        """Each value that the name can have, with the tests that a path passes if it has it."""
        for note in self.text.notes.get(("let", name), ()):
            if note.value:
                yield note.value, [partial(is_, note), *_mentioning(note.value.term)]
        if name not in self.text.scope.lets:
            value = self.text.scope.value(name)
            yield value, _mentioning(value.term)

    def _mark(self, node: Node) -> Test:
        name = node.name.text
        notes = self.text.notes.get(("mark", name), [])
        if not notes:
            known = [other for kind, other in self.text.notes if kind == "mark"]
            remedy = f"Put the step `mark {name}` in role {self.text.role.name}."
            self.problems.unknown("mark", name, node.name.position, known, remedy)
        return lambda step: step in notes

    def _passing(self, cases: list[Case], tests: Sequence[Test]) -> list[Case]:
        for test in tests:
            cases = [
                Case(steps, case.values, (*case.tests, test))
                for case in cases
                for steps in through(case.steps, test)
            ]
            PATHS.check(len(cases), self.node.position)
        return cases


def _mentioning(term: Term) -> list[Test]:
    return [partial(_mentions, var) for var in variables(term)]


def _mentions(var: Var, step: Step) -> bool:
    return var in step_variables(step)


def running(case: Case) -> Iterator[Process | None]:
    """Each path up to where it has passed the case's tests and just sent or given something.

    A path that never gets there yields None: its instance could have stopped before, unnoticed.
    """
    pending: list[tuple[Steps, Steps, Sequence[Test]]] = [((), case.steps, case.tests)]
    while pending:
        done, rest, tests = pending.pop()
        sent = False
        for index, step in enumerate(rest):
            tests = [test for test in tests if not test(step)]
            if isinstance(step, Fork):
                for entry, branch in zip(branches(step), (step.first, step.second), strict=True):
                    pending.append((done + rest[:index] + entry, branch + rest[index + 1 :], tests))
                break
            if not isinstance(step, Note):
                sent = isinstance(step, Send) or (
                    isinstance(step, HandOver) and step.direction == "give"
                )
            if sent and not tests:
                yield process_of(done + rest[: index + 1])
                break
        else:
            yield None


class GoalScope(Scope):
    """The variables of a pattern, and the names of its sessions."""

    def __init__(self, context: Context, sessions: Sequence[Session]) -> None:
        super().__init__(context)
        self.sessions = sessions

    def outer(self, word: Node) -> Typed | None:
        name, owner = word.name.text, word.find("owner")
        labels: Mapping[str, Session] = {session.label: session for session in self.sessions}
        if owner and owner.name.text not in labels:
            remedy = "A goal can speak only of the roles that it lists."
            self.problems.unknown("role", owner.name.text, owner.position, labels, remedy)
            return INVALID
        for session in [labels[owner.name.text]] if owner else self.sessions:
            if name in session.text.names:
                if word.find("annotation") or word.find("chosen"):
                    message = f"{name} belongs to {session.label}, and has its sort from there"
                    self.problems.error(message, word.position, "Write the name alone.")
                return session.refer(name)
        if owner:
            names = labels[owner.name.text].text.names
            remedy = f"Role {owner.name.text} does not have it."
            self.problems.unknown("name", name, word.name.position, names, remedy)
            return INVALID
        return None

    def outer_names(self) -> Iterable[str]:
        return [name for session in self.sessions for name in session.text.names]
