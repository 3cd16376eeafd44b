"""Prolog's findings in words, with the user's terms and lines."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from unbraid.engine.wire import Struct
from unbraid.model.diagnostics import Diagnostic, Position
from unbraid.model.goals import Goal, Verdict
from unbraid.model.processes import Action, Choice, Guard, HandOver, If, Send
from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult
from unbraid.model.terms import App, Term, Value, Var

ShowTerm: TypeAlias = Callable[[Term, Protocol], str]

_TERM_WIDTH = 120

# For each kind of problem: what is wrong, what the witness shows, and the remedy.
_THEORY_PROBLEMS = {
    "infinite_variants": (
        "the variants do not converge under",
        "{} keeps getting new ones",
        "Bound the equation by narrower sorts, or split it into the cases that the protocol uses.",
    ),
    "nontermination": (
        "rewriting does not end under",
        "{} has no normal form",
        "Make each right side simpler than its left. Declare commutativity and associativity on "
        "the operator.",
    ),
    "not_confluent": (
        "a critical pair does not join under",
        "{} has two normal forms",
        "Add an equation that joins the two, or keep the left sides from overlapping.",
    ),
}
_UNSUPPORTED_REMEDY = "Attacks can still be found, but nothing is proved under this theory."

# What makes a search incomplete, by the name of the term that the search gives for it.
_CUTS = {
    "states": "stopped at the limit of {} states",
    "sessions": "stopped at the limit of {} sessions",
    "associativity": "unification modulo the associativity of {} had to leave out solutions",
    "exclusive_or": "unification modulo the exclusive or {} had to leave out solutions",
    "unification_depth": "unification had to stop at its depth limit",
    "variants": "the variants of {} had to be cut short",
    "nontermination": "rewriting a term did not end",
    "never": "a never pattern excluded a run, and other values might have escaped it",
    "unrealised": "a state that the search took for an attack could not be made into a run",
}


def unsupported(goal: Goal) -> str:
    return f"not supported: {goal.unsupported}"


def covered(result: GoalResult) -> str:
    """What an unfinished search has shown."""
    if result.sessions is None:
        return "no number of sessions was cleared"
    sought = "run" if result.wanted == Verdict.REACHABLE else "attack"
    return f"no {sought} with up to {result.sessions} session{'s' * (result.sessions != 1)}"


class Explainer:
    """Words for one protocol."""

    def __init__(self, protocol: Protocol, show: ShowTerm) -> None:
        self._protocol = protocol
        self._show = show

    def theory_warning(self, problem: Struct) -> Diagnostic:
        """For `problem(Kind, EquationNumbers, Witness)`."""
        kind, numbers, witness = problem.args
        equations = [self._protocol.equations[number - 1] for number in numbers]
        culprit = " and ".join(
            f"the equation {self._text(left)} = {self._text(right)}{_at(position)}"
            for left, right, position in equations
        )
        if isinstance(kind, Struct):
            subject = culprit or f"the theory of {self._text(witness)}"
            message = f"{subject} is not supported: {self._text(kind.args[0])}"
            remedy = _UNSUPPORTED_REMEDY
        else:
            fault, evidence, remedy = _THEORY_PROBLEMS[kind]
            message = f"{fault} {culprit or 'the axioms'}: {evidence.format(self._text(witness))}"
        return Diagnostic("warning", message, equations[0].position if equations else None, remedy)

    def misfit_warning(self, goal: Goal, alternative: int, number: int) -> Diagnostic:
        process = goal.patterns[alternative - 1].processes[number - 1]
        return Diagnostic(
            "warning",
            f"process {number} of goal {goal.name} fits no role, so it runs as written",
            process.position or goal.position,
            "Compare its messages with those of the role that it stands for.",
        )

    def blocked(self, goal: Goal, alternative: int, number: int, step: int) -> str:
        """The first step of a pattern that no run takes."""
        processes = goal.patterns[alternative - 1].processes
        process = processes[number - 1]
        action = process.process[step - 1]
        owner = process.role or f"the goal's process {number}"
        where = _at(action.position or process.position)
        company = " beside the goal's other processes" * (len(processes) > 1)
        return f"step {step} of {owner} never happens{company}: {self._action(action)}{where}"

    def restrictions(self, goal: Goal, nevers: Iterable[tuple[int, ...]]) -> Iterator[str]:
        """What narrows a verdict. `nevers` are pairs of an alternative and a number in it."""
        found = [goal.patterns[alternative - 1].never[number - 1] for alternative, number in nevers]
        if len(found) == 1:
            known = self._text(list(found[0].known))
            yield (
                f"the never pattern{_at(found[0].position)} restricts the intruder: it rules out "
                f"runs in which the intruder {f'learns {known}' if known else 'takes its steps'}"
            )
        elif found:
            lines = ", ".join(dict.fromkeys(str(n.position.line) for n in found if n.position))
            yield f"{len(found)} never patterns restrict the intruder (lines {lines})"
        for pattern in goal.patterns:
            if pattern.unlearnt:
                terms = self._text(list(pattern.unlearnt))
                yield f"the goal restricts the intruder: it may not learn {terms}"

    def reason(self, reason: Any) -> str:
        """For what the search gives with `unknown`."""
        match reason:
            case Struct("theory", (problem,)):
                return self.theory_warning(problem).message
            case Struct(name, args) if name in _CUTS:
                return _CUTS[name].format(*map(self._text, args))
            case str() if reason in _CUTS:
                return _CUTS[reason]
            case Struct():
                return f"the search is incomplete: {self._text(reason)}"
        return self._text(reason)

    def growth(self, item: Struct) -> str:
        """For `role(Name)` or `term(Term)`."""
        return f"role {item.args[0]}" if item.name == "role" else self._text(item.args[0])

    def _action(self, action: Action) -> str:
        if isinstance(action, Choice):
            return "its choice"
        if isinstance(action, Guard | If):
            left, right, equal = action.condition
            return f"the test {self._text(left)} {'=' if equal else '!='} {self._text(right)}"
        if isinstance(action, HandOver):
            return f"the hand-over of {self._text(action.term)}"
        return f"{'+' if isinstance(action, Send) else '-'}({self._text(action.term)})"

    def _text(self, value: Any) -> str:
        match value:
            case App(key, ()) if self._protocol.signature.operators[key].arity:
                return self._protocol.signature.operators[key].name
            case App() | Var() | Value():
                text = self._show(_clipped(value, iter(range(_TERM_WIDTH))), self._protocol)
                return text if len(text) <= _TERM_WIDTH else f"{text[: _TERM_WIDTH - 3]}..."
            case Struct(name, args):
                return f"{name.replace('_', ' ')} ({self._text(list(args))})"
            case list():
                return ", ".join(map(self._text, value))
        return str(value)


def _clipped(term: Term, budget: Iterator[int]) -> Term:
    """The term's first symbols. With shared subterms, the whole may be too large to write."""
    if next(budget, None) is None:
        return App("...")
    if isinstance(term, App):
        return App(term.op, tuple(_clipped(argument, budget) for argument in term.args))
    return term


def _at(position: Position | None) -> str:
    return f" (line {position.line})" if position else ""
