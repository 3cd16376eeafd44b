"""Prints a Maude-NPA protocol in the native language."""

from __future__ import annotations

import os
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

from unbraid.checks.well_formed import wf
from unbraid.model.goals import AttackPattern, Goal
from unbraid.model.processes import (
    Action,
    Choice,
    Condition,
    Guard,
    HandOver,
    If,
    Process,
    Receive,
    Role,
    Send,
    actions,
    terms_of,
)
from unbraid.model.protocol import Protocol
from unbraid.model.signature import FRESH, MSG, PRIVATE, PUBLIC, Operator
from unbraid.model.spelling import quoted, quoted_infix
from unbraid.model.terms import App, Term, Var
from unbraid.report.braid_spelling import respelt
from unbraid.report.names import Names
from unbraid.report.notation import show_term
from unbraid.report.safe import printable
from unbraid.transform.variables import Kind, first_uses

_WIDTH = 100
_BUILT_IN = ((PUBLIC, MSG), (PRIVATE, MSG))


def braid_text(protocol: Protocol) -> str:
    """A `.braid` file with the same goals and verdicts.

    It uses no library theory and makes functions private, so the intruder has exactly the
    abilities that the original gives it.
    """
    printer = _Printer(*respelt(protocol))
    source = printable(os.path.basename(protocol.file))
    blocks = [[f"# Converted from {source}.", f"protocol {printer.protocol.name}"]]
    blocks += printer.blocks()
    return "\n\n".join("\n".join(map(_wrapped, block)) for block in blocks if block) + "\n"


class _Printer:
    """Each method gives lines, which may be too long yet."""

    def __init__(self, protocol: Protocol, variables: tuple[Var, ...]) -> None:
        self.protocol, self._variables = protocol, variables
        names = [*protocol.signature.operators, *(variable.name for variable in variables)]
        self._prefix = "T"
        while any(re.fullmatch(rf"_?{self._prefix}\d+_?", name) for name in names):
            self._prefix += "_"

    def blocks(self) -> Iterator[list[str]]:
        protocol = self.protocol
        yield list(self._sorts())
        yield list(self._operators())
        by_sort = _grouped((variable.sort, variable.name) for variable in sorted(self._variables))
        yield [f"var {', '.join(names)}: {quoted(sort)}" for sort, names in by_sort.items()]
        yield [f"equation {self._condition(Condition(*e[:2]))}" for e in protocol.equations]
        yield from (self._role(role) for role in protocol.roles if not role.intruder)
        yield [line for role in protocol.roles if role.intruder for line in self._role(role)]
        yield from map(self._goal, protocol.goals)

    def _sorts(self) -> Iterator[str]:
        signature = self.protocol.signature
        uppers = _grouped(pair for pair in signature.subsorts if pair not in _BUILT_IN)
        declared = []
        for sort in signature.sorts:
            above = ", ".join(quoted(upper) for upper in uppers.get(sort, ()) if upper != MSG)
            if sort in uppers or sort not in (MSG, PUBLIC, PRIVATE, FRESH):
                keyword = "sort" if sort != MSG and signature.leq(sort, MSG) else "data sort"
                tail = f" < {above}" if above else ""
                declared.append((f"{keyword} {{}}{tail}", quoted(sort)))
        return _declarations(declared)

    def _operators(self) -> Iterator[str]:
        signature = self.protocol.signature
        declared = []
        for operator in sorted(signature.operators.values(), key=lambda o: (o.mixfix, o.arity > 0)):
            for args, result in operator.ranks:
                private = "" if signature.leq(result, PUBLIC) else "private "
                rank = quoted(result) + self._attributes(operator)
                if args:
                    rank = f"{', '.join(map(quoted, args))} -> {rank}"
                if operator.mixfix:
                    name = quoted_infix(operator.name[1:-1])
                    declared.append((f"{private}infix {name} : {rank}", ""))
                else:
                    keyword = "function" if args else "const"
                    declared.append((f"{private}{keyword} {{}}: {rank}", quoted(operator.name)))
        return _declarations(declared)

    def _attributes(self, operator: Operator) -> str:
        words = ["assoc"] * operator.assoc + ["comm"] * operator.comm
        if operator.identity:
            words.append(f"identity {show_term(operator.identity, self.protocol)}")
        if operator.mixfix:
            if operator.gather != "ee" and not operator.assoc:
                words.append("right" if operator.gather == "eE" else "left")
            if operator.precedence != 41:
                words.append(f"precedence {operator.precedence}")
        return f" [{', '.join(words)}]" if words else ""

    def _role(self, role: Role) -> list[str]:
        uses = list(first_uses(role))
        counts = Counter(use.variable for use in uses)
        # `any` also admits a variable that is used after a choice of which one branch lacks it.
        repeated = {variable for variable in counts if counts[variable] > 1}
        chosen = {use.variable for use in uses if use.kind is Kind.CHOICE}
        if not wf(role._replace(chosen=tuple(chosen))):
            chosen |= repeated
        opening = _binder("fresh", role.fresh) + _binder("any", (v for v in counts if v in chosen))
        head = f"{'intruder' if role.intruder else 'role'} {quoted(role.name)} ="
        return _under(head, self._body(opening, role.process, role.name))

    def _body(self, opening: list[str], process: Process, role: str = "") -> list[str]:
        """The process, with long terms that it repeats named by `let`."""
        terms = (term for action in actions(process) for term in terms_of(action))
        names = Names(self.protocol, [tuple(terms)], self._prefix)
        lets = [f"let {name} = {text}" for name, text in names.legend.items()]
        steps = _Steps(self.protocol, names, role).steps(process, alone=not (opening or lets))
        return _sequence([[line] for line in opening + lets] + steps)

    def _goal(self, goal: Goal) -> list[str]:
        lines = [f"attack {quoted(goal.name)}:"]
        if goal.unsupported:
            reason = printable(goal.unsupported).replace('"', "'")
            return [*lines, f'  unsupported "{reason}"']
        for number, pattern in enumerate(goal.patterns):
            lines += ["  otherwise"] * (number > 0)
            lines += _indented(list(self._clauses(pattern)) or ["instance nil"])
        return lines

    def _clauses(self, pattern: AttackPattern) -> Iterator[str]:
        for instance in pattern.processes:
            yield from _under(
                "instance", self._body(_binder("fresh", instance.fresh), instance.process)
            )
        yield from self._facts("knows", pattern.known)
        yield from self._facts("unlearnt", pattern.unlearnt)
        yield from self._facts("irreducible", pattern.irreducible)
        yield from self._where(pattern.conditions)
        for first, second in pattern.before:
            yield f"order {first.process}, {first.step} before {second.process}, {second.step}"
        for never in pattern.never:
            lines = [
                line for p in never.processes for line in _under("instance", self._body([], p))
            ]
            lines += [*self._facts("knows", never.known), *self._where(never.conditions)]
            yield from (
                [f"never ({lines[0]})"] if len(lines) == 1 else ["never (", *_indented(lines), ")"]
            )

    def _facts(self, keyword: str, terms: tuple[Term, ...]) -> Iterator[str]:
        if terms:
            yield f"{keyword} {', '.join(show_term(term, self.protocol) for term in terms)}"

    def _where(self, conditions: tuple[Condition, ...]) -> Iterator[str]:
        if conditions:
            yield f"where {' and '.join(map(self._condition, conditions))}"

    def _condition(self, condition: Condition) -> str:
        return _Steps(self.protocol, Names(self.protocol, ())).condition(condition)


class _Steps:
    """The steps of one role or instance."""

    def __init__(self, protocol: Protocol, names: Names, role: str = "") -> None:
        self._operators, self._names, self._role = protocol.signature.operators, names, role

    def condition(self, condition: Condition) -> str:
        left, right = self._names.term(condition.left), self._names.term(condition.right)
        return f"{left} {'=' if condition.equal else '!='} {right}"

    def steps(self, process: Process, alone: bool = False) -> list[list[str]]:
        """The lines of each step. A choice needs no brackets if it stands `alone`."""
        found = []
        for number, action in enumerate(process, 1):
            lines = self._step(action)
            bare = number == len(process) and (isinstance(action, If) or (number == 1 and alone))
            found.append(
                lines if bare or not isinstance(action, Choice | If) else _bracketed(lines)
            )
        return found

    def _step(self, action: Action) -> list[str]:
        if isinstance(action, Send | Receive):
            text, term = self._names.term(action.term), action.term
            infix = isinstance(term, App) and self._operators[term.op].mixfix and " " in text
            return [("+" if isinstance(action, Send) else "-") + (f"({text})" if infix else text)]
        if isinstance(action, Guard):
            return [f"check {self.condition(action.condition)}"]
        if isinstance(action, HandOver):
            return [self._hand_over(action)]
        first, second = _sequence(self.steps(action.first)), _sequence(self.steps(action.second))
        ends_in_if = bool(action.first) and isinstance(action.first[-1], If)
        if ends_in_if and (action.second or isinstance(action, Choice)):
            first = _bracketed(first)  # or it would take the second branch for its own
        if isinstance(action, Choice):
            return [*_indented(first), f"? {second[0]}", *_indented(second[1:])]
        lines = [f"if {self.condition(action.condition)}", *_under("then", first)]
        if len(action.second) == 1 and isinstance(action.second[0], If):
            return [*lines, f"else {second[0]}", *second[1:]]
        return lines + _under("else", second) if action.second else lines

    def _hand_over(self, step: HandOver) -> str:
        gives = step.direction == "give"
        own, other = (step.parents, step.children) if gives else (step.children, step.parents)
        words = [step.direction, *["many"] * (step.mode == "1-*"), self._names.term(step.term)]
        words += ["to" if gives else "from", ", ".join(map(quoted, other))]
        if own != (self._role,):
            words += ["as", ", ".join(map(quoted, own))]
        return " ".join(words)


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def _declarations(declared: Iterable[tuple[str, str]]) -> Iterator[str]:
    """One line for each template, with all its names in the place of its `{}`."""
    for template, names in _grouped(declared).items():
        yield template.replace("{}", ", ".join(names), 1) if names[0] else template


def _binder(keyword: str, variables: Iterable[Var]) -> list[str]:
    names = ", ".join(variable.name for variable in variables)
    return [f"{keyword} {names}"] if names else []


def _sequence(steps: list[list[str]]) -> list[str]:
    """Steps joined by dots, on one line if they are short."""
    short = " . ".join(step[0] for step in steps)
    if all(len(step) == 1 for step in steps) and len(short) <= _WIDTH * 2 // 3:
        return [short or "nil"]
    return [line for step in steps[:-1] for line in (*step[:-1], f"{step[-1]} .")] + steps[-1]


def _under(head: str, lines: list[str]) -> list[str]:
    short = len(lines) == 1 and len(head) + len(lines[0]) < _WIDTH - 10
    return [f"{head} {lines[0]}"] if short else [head, *_indented(lines)]


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _bracketed(lines: list[str]) -> list[str]:
    """A choice has left room for the bracket, above its `?`."""
    lines = lines if lines[0].startswith(" ") else _indented(lines)
    inner = [f"({lines[0][1:]}", *lines[1:]]
    return [*inner[:-1], f"{inner[-1]} )"]


def _wrapped(line: str) -> str:
    indent = len(line) - len(line.lstrip())
    if (
        len(line) <= _WIDTH
        or indent > _WIDTH // 2
        or line.lstrip().startswith(("#", "unsupported"))
    ):
        return line
    return textwrap.fill(
        line,
        _WIDTH,
        subsequent_indent=" " * (indent + 4),
        break_long_words=False,
        break_on_hyphens=False,
    )
