"""Turns expanded strands and processes into the processes and roles of the model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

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
)
from unbraid.model.signature import FRESH, MSG, Signature
from unbraid.model.terms import App, Term, Var
from unbraid.syntax.maude.builtins import FORMS, FRESH_SET, STRANDS
from unbraid.syntax.maude.forms import LIST
from unbraid.syntax.maude.nodes import Node, Symbol, ill_sorted
from unbraid.syntax.maude.ownership import settle_ownership
from unbraid.syntax.maude.tokens import Problem, Tokens, quoted


def elements(node: Node, head: str = LIST) -> Iterator[Node]:
    """The members of a list, however macros and brackets have nested it."""
    stack = [node]
    while stack:
        node = stack.pop()
        if node.head == head:
            stack += reversed(node.args)
        else:
            yield node


def misplaced(node: Node) -> Problem:
    """Why a node that should be a step, a strand or a fact is not one."""
    head = node.head
    if isinstance(head, Symbol):
        return unexpanded(head, node)
    if isinstance(head, Var):
        message = f"the variable {quoted(head.name)} cannot stand for a {node.kind} here"
        return Problem(node.at, message, "Write out what it stands for.")
    return Problem(node.at, f"`{head}` cannot stand here", "Check the brackets around it.")


def unexpanded(macro: Symbol, node: Node) -> Problem:
    """Why a call of a macro is still there."""
    if node.sort is None:
        return ill_sorted(macro, node.args, node.at)
    message = f"no equation of the macro {quoted(macro.operator.name)} fits these arguments"
    return Problem(node.at, message, "Add an equation for them, or one marked `[owise]`.")


class RoleBuilder:
    """`used` collects the nodes of all terms that reach the model."""

    def __init__(self, tokens: Tokens, signature: Signature) -> None:
        self.tokens, self._signature = tokens, signature
        self.used: list[Node] = []

    def term(self, node: Node, upper: str | None = MSG) -> Term:
        """An error is reported and not raised, so that those in other steps are found too."""
        self.used.append(node)
        try:
            term = node.term()
            if upper and not self._signature.leq(node.sort or node.kind, upper):
                message = f"expected a term of sort {upper}, but this has sort {node.sort}"
                raise Problem(node.at, message, f"Declare `subsort {node.sort} < {upper} .`")
        except Problem as problem:
            self.tokens.report(problem)
            return App("")
        return term

    def condition(self, node: Node) -> Condition:
        left, right = (self.term(arg, None) for arg in node.args)
        return Condition(left, right, node.head == "eq")

    def roles(self, node: Node, intruder: bool) -> list[Role]:
        """Roles with no names yet."""
        found = []
        for member in elements(node, LIST if node.kind == STRANDS else "&"):
            if node.kind == STRANDS:
                process, fresh = self.strand(member)[0], self.fresh(member)
            else:
                process, fresh = settle_ownership(self.process(member))
            if len(process) == 1 and isinstance(process[0], HandOver):
                # As a child it would do nothing, so it is a parent. In a pattern it is a child.
                process = (replace(process[0], direction="give"),)
            found.append(Role("", process, fresh, intruder, self.tokens.position(member.at)))
        return found

    def strand(
        self, node: Node, use: Literal["role", "pattern", "never"] = "role"
    ) -> tuple[Process, int]:
        """All its steps, and how many stand before the bar.

        A list variable may stand for the last steps, where the strand's use does not need them.
        """
        if node.head != "::":
            raise misplaced(node)
        past = list(elements(node.args[1]))
        steps = past + list(elements(node.args[2]))
        needed = {"role": len(steps), "pattern": len(past), "never": 0}[use]
        while len(steps) > needed and isinstance(steps[-1].head, Var):
            steps.pop()
        return self._sequence(steps, True, True), len(past)

    def fresh(self, strand: Node) -> tuple[Var, ...]:
        owned = {}
        for node in elements(strand.args[0]):
            if not isinstance(node.head, Var) or node.head.sort not in (FRESH, FRESH_SET):
                message = "a strand can own only variables of sort Fresh"
                raise Problem(node.at, message, "Write `:: nil ::` if it owns nothing.")
            owned[node.head] = node
        return tuple(variable for variable in owned if variable.sort == FRESH)

    def process(self, node: Node, first: bool = True, last: bool = True) -> Process:
        """`first` and `last` say that nothing comes before and after it on a path."""
        return self._sequence(list(elements(node)), first, last)

    def _sequence(self, steps: list[Node], first: bool, last: bool) -> Process:
        return tuple(
            self._action(step, first and index == 0, last and index == len(steps) - 1)
            for index, step in enumerate(steps)
        )

    def _action(self, node: Node, first: bool, last: bool) -> Action:
        head, args, position = node.head, node.args, self.tokens.position(node.at)
        if head == "+":
            return Send(self.term(args[0]), position)
        if head == "-":
            return Receive(self.term(args[0]), position)
        if head in ("eq", "neq"):
            return Guard(self.condition(node), position)
        if head == "?":
            one, other = (self.process(arg, first, last) for arg in args)
            return Choice(one, other, position)
        if head == "if":
            tests = list(elements(args[0]))
            if len(tests) != 1 or tests[0].head not in ("eq", "neq"):
                remedy = "Write one `(t eq u)` or `(t neq u)`."
                raise Problem(args[0].at, "this is not a condition", remedy)
            then, otherwise = (self.process(arg, False, last) for arg in args[1:])
            return If(self.condition(tests[0]), then, otherwise, position)
        if head not in ("1-1", "1-*"):
            raise misplaced(node)
        if not (first or last):
            message = "a hand-over must be the first or the last step of its strand"
            raise Problem(node.at, message, "Split the strand in two at the hand-over.")
        mode: Literal["1-1", "1-*"] = "1-1" if head == "1-1" else "1-*"
        parents, children = _role_names(args[0]), _role_names(args[1])
        term = self.term(args[2])
        return HandOver("take" if first else "give", parents, children, mode, term, position)


def _role_names(node: Node) -> tuple[str, ...]:
    names = []
    for role in elements(node):
        if not isinstance(role.head, Symbol) or role.kind in FORMS:
            message = "the roles of a hand-over must be constants"
            raise Problem(role.at, message, "Declare each with `op NAME : -> Role .`")
        names.append(role.head.operator.name)
    return tuple(dict.fromkeys(names))


def named(roles: list[Role]) -> tuple[Role, ...]:
    """Gives each role the name that its hand-overs use for it, or else a number."""
    stems = [_own_name(role) for role in roles]
    total, seen = Counter(stems), Counter[str]()
    taken: dict[str, Role] = {}
    for stem, role in zip(stems, roles, strict=True):
        name = stem if total[stem] == 1 and stem not in ("Role", "Intruder") else ""
        while not name or name in taken:
            seen[stem] += 1
            name = f"{stem}{seen[stem]}"
        taken[name] = role._replace(name=name)
    return tuple(taken.values())


def _own_name(role: Role) -> str:
    if role.intruder:
        return "Intruder"
    for action in actions(role.process):
        if isinstance(action, HandOver):
            own = action.children if action.direction == "take" else action.parents
            if len(own) == 1:
                return own[0]
    return "Role"
