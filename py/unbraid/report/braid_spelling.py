"""Renames a Maude-NPA protocol so that the native language can spell everything in it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from unbraid.model.goals import AttackPattern, Never
from unbraid.model.processes import (
    Action,
    Choice,
    Guard,
    HandOver,
    If,
    Process,
    Role,
    actions,
    map_terms,
)
from unbraid.model.protocol import Protocol
from unbraid.model.signature import Operator, Rank, Signature
from unbraid.model.spelling import quoted
from unbraid.model.terms import App, Term, Var, variables


class _Namespace:
    """Hands out distinct names. One that needs no quotes keeps its spelling, if it is free."""

    def __init__(self, wanted: Iterable[str]) -> None:
        self._wanted = set(wanted)
        self.taken: set[str] = set()

    def claim(self, name: str, prefix: str = "") -> str:
        """A name that cannot be made plain stays quoted, unless there is a `prefix` to give it."""
        stem = name
        if quoted(name) != name:
            plain = re.sub(r"[^\w']+", "_", name).strip("_'")
            if not plain or plain.isdigit():
                stem = prefix + plain if prefix else name.replace(" ", "")
            elif quoted(plain) != plain:
                stem = plain + "_"
            else:
                stem = plain if prefix or plain not in self._wanted else name.replace(" ", "")
        new, number = stem, 1
        while new in self.taken or (new != name and new in self._wanted):
            number += 1
            new = f"{stem}{number}"
        self.taken.add(new)
        return new


class _Respelling:
    def __init__(self, protocol: Protocol) -> None:
        old = protocol.signature
        sorts = _Namespace(old.sorts)
        self._sorts = {sort: sorts.claim(sort) for sort in old.sorts}
        links = _hand_overs(protocol.roles)
        labels = [label for link in links for label in (*link.parents, *link.children)]
        self._role_names = _Namespace([*labels, *(role.name for role in protocol.roles)])
        self._roles: dict[str, str] = {}
        self._names = _Namespace(operator.name for operator in old.operators.values())
        self._variables: dict[Var, Var] = {}
        self._keys: dict[str, str] = {}
        operators = {}
        for key, operator in old.operators.items():
            new = self._operator(operator)
            self._keys[key], operators[new.name] = new.name, new
        for name, new in operators.items():
            operators[name] = new._replace(identity=new.identity and self.term(new.identity))
        subsorts = tuple((self._sorts[lower], self._sorts[upper]) for lower, upper in old.subsorts)
        self.signature = Signature(tuple(self._sorts.values()), subsorts, operators)

    def _operator(self, operator: Operator) -> Operator:
        """Only binary infix notation survives. Other mixfix operators become functions."""
        sort = self._sorts.__getitem__
        ranks = tuple(Rank(tuple(map(sort, args)), sort(result)) for args, result in operator.ranks)
        infix = re.fullmatch(r"_([^_ ]+)_", operator.name)
        if not infix:
            name = self._names.claim(operator.name)
            return Operator(name, ranks, operator.assoc, operator.comm, operator.identity)
        word = infix[1]
        while word in self._names.taken:
            word += "'"
        self._names.taken.add(word)
        gather = operator.gather if operator.gather in ("eE", "Ee") else "ee"
        gather = "eE" if operator.assoc else gather
        return operator._replace(name=f"_{word}_", ranks=ranks, gather=gather)

    def variable(self, variable: Var) -> Var:
        """Each name gets one sort in the whole file, so that one `var` can declare it."""
        if variable not in self._variables:
            name = self._names.claim(variable.name, prefix="X")
            self._variables[variable] = Var(name, self._sorts[variable.sort])
        return self._variables[variable]

    def term(self, term: Term) -> Term:
        if isinstance(term, App):
            return App(self._keys[term.op], tuple(map(self.term, term.args)))
        return self.variable(term) if isinstance(term, Var) else term

    def role_name(self, name: str) -> str:
        if name not in self._roles:
            self._roles[name] = self._role_names.claim(name)
        return self._roles[name]

    def process(self, process: Process) -> Process:
        return tuple(self._actions(map_terms(process, self.term)))

    def _actions(self, process: Process) -> Iterator[Action]:
        """Relabels hand-overs, and turns round or drops the choices that `wf` forbids."""
        for action in process:
            if isinstance(action, HandOver):
                # A list of roles cannot be empty, so name one that nothing else names.
                parents = action.parents or (f"nobody to {action.direction}",)
                children = action.children or (f"nobody to {action.direction}",)
                parents, children = (tuple(map(self.role_name, s)) for s in (parents, children))
                action = replace(action, parents=parents, children=children)
            elif isinstance(action, Choice | If):
                first, second = (tuple(self._actions(p)) for p in (action.first, action.second))
                if not (first or second):
                    continue
                action = replace(action, first=first, second=second)
                if isinstance(action, If) and not first:
                    action = If(action.condition.negated(), second, first)
            yield action

    def role(self, role: Role) -> Role:
        process = self.process(role.process)
        opening = process[0] if process else None
        if isinstance(opening, If) and not variables(*opening.condition[:2]):
            first = (Guard(opening.condition), *opening.first)
            second = (Guard(opening.condition.negated()), *opening.second)
            process = (Choice(first, second), *process[1:])
        fresh = tuple(map(self.variable, role.fresh))
        return Role(self.role_name(role.name), process, fresh, role.intruder)

    def pattern(self, pattern: AttackPattern) -> AttackPattern:
        return pattern._replace(
            processes=tuple(
                p._replace(
                    process=self.process(p.process), fresh=tuple(map(self.variable, p.fresh))
                )
                for p in pattern.processes
            ),
            known=tuple(map(self.term, pattern.known)),
            unlearnt=tuple(map(self.term, pattern.unlearnt)),
            conditions=tuple(condition.map(self.term) for condition in pattern.conditions),
            irreducible=tuple(map(self.term, pattern.irreducible)),
            never=tuple(
                Never(
                    tuple(map(self.process, never.processes)),
                    tuple(map(self.term, never.known)),
                    tuple(condition.map(self.term) for condition in never.conditions),
                )
                for never in pattern.never
            ),
        )

    def variables(self) -> tuple[Var, ...]:
        return tuple(self._variables.values())


def _hand_overs(roles: Iterable[Role]) -> list[HandOver]:
    return [step for role in roles for step in actions(role.process) if isinstance(step, HandOver)]


def _absent_partners(roles: tuple[Role, ...]) -> tuple[Role, ...]:
    """Idle roles for the names that hand-overs refer to and no role answers to."""
    steps = _hand_overs(roles)
    known = {role.name for role in roles}
    for step in steps:
        known.update(step.parents if step.direction == "give" else step.children)
    named = dict.fromkeys(name for step in steps for name in (*step.parents, *step.children))
    return tuple(Role(name, ()) for name in named if name not in known)


def respelt(protocol: Protocol) -> tuple[Protocol, tuple[Var, ...]]:
    """The same protocol under names of the native language, and all its variables."""
    new = _Respelling(protocol)
    roles = tuple(map(new.role, protocol.roles))
    roles += _absent_partners(roles)
    goals = tuple(g._replace(patterns=tuple(map(new.pattern, g.patterns))) for g in protocol.goals)
    equations = tuple(
        equation._replace(left=new.term(equation.left), right=new.term(equation.right))
        for equation in protocol.equations
    )
    name = _Namespace(()).claim(protocol.name, prefix="protocol_")
    renamed = Protocol(name, protocol.file, "braid", new.signature, equations, roles, goals)
    return renamed, new.variables()
