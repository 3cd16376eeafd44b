"""Reads a whole `.braid` file into the model."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from unbraid.checks.protocol import check_protocol
from unbraid.model.diagnostics import SpecError
from unbraid.model.processes import HandOver, actions
from unbraid.model.protocol import Protocol
from unbraid.model.signature import Equation
from unbraid.model.terms import Term, Var, variables
from unbraid.syntax.braid.context import Context
from unbraid.syntax.braid.goals import GOALS, read_goal
from unbraid.syntax.braid.includes import Sources
from unbraid.syntax.braid.nodes import Node, parse_lines
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.braid.roles import RoleText, ability_roles, read_role
from unbraid.syntax.braid.scope import Scope, Typed
from unbraid.syntax.braid.signatures import Declared
from unbraid.syntax.braid.terms import TermReader


def read_braid(text: str, file: str) -> Protocol:
    """Raises `SpecError` with every problem, those of the model's checks included."""
    problems = Problems()
    try:
        protocol, has_theory = _protocol(Sources(text, file, problems), file, problems)
    except SpecError as limit:
        problems.add(limit.diagnostics)
        raise SpecError(problems.in_order()) from None
    if problems.failed:
        from unbraid.syntax.salvage import PartlyRead, salvage

        problems.add(check_protocol(protocol))
        raise PartlyRead(problems.in_order(), salvage(protocol) if has_theory else None)
    return replace(protocol, warnings=problems.in_order())


def parse_term(protocol: Protocol, text: str) -> Term:
    """Raises `SpecError`. The sorts of variables are inferred, as in a role."""
    context = Context(protocol.signature, Problems())
    typed = _lone_term(parse_lines(text.split("\n"), "term", "<term>"), context)
    if context.problems.failed:
        raise SpecError(context.problems.in_order())
    return typed.term


def _protocol(sources: Sources, file: str, problems: Problems) -> tuple[Protocol, bool]:
    """The model, and whether every declaration was parsed and its theory is free of errors."""
    nodes = sources.declarations
    declared = Declared(nodes, problems)
    context = Context(declared.signature, problems, sources)
    for key, node in declared.identities:
        _set_identity(key, node, context)
    equations = tuple(_equation(node, context) for node in nodes if node.kind == "equation")
    has_theory = not problems.failed
    texts = {
        node.name.text: read_role(node, context)
        for node in _distinct(nodes, ("role", "intruder"), "role", problems)
    }
    _check_partners(texts, problems)
    goals = tuple(read_goal(n, texts, context) for n in _distinct(nodes, GOALS, "goal", problems))
    roles = (
        *(text.role for text in texts.values()),
        *ability_roles(declared.abilities, context, set(texts)),
    )
    headers = (n.name.text for n in nodes if n.kind == "header" and n.position.file == file)
    name = next(headers, os.path.splitext(os.path.basename(file))[0])
    signature = replace(declared.signature, operators=context.operators)
    return Protocol(name, file, "braid", signature, equations, roles, goals), has_theory


def _distinct(
    nodes: Sequence[Node], kinds: Sequence[str], what: str, problems: Problems
) -> Iterator[Node]:
    first: dict[str, Node] = {}
    for node in nodes:
        if node.kind in kinds:
            earlier = first.setdefault(node.name.text, node)
            if earlier is node:
                yield node
            else:
                place = f"{os.path.basename(earlier.position.file)}, line {earlier.position.line}"
                message = f"there is a {what} {node.name.text} already, in {place}"
                problems.error(message, node.name.position, "Rename one of them.")


def _lone_term(node: Node, context: Context) -> Typed:
    terms = TermReader(Scope(context))
    return terms.scope.read(lambda: terms.term(node, {}))


def _set_identity(key: str, node: Node, context: Context) -> None:
    operator, unit = context.operators[key], _lone_term(node, context)
    places = [sort for rank in operator.ranks for sort in rank.args]
    fits = not unit.sort or any(context.signature.leq(unit.sort, sort) for sort in places)
    if variables(unit.term) or not fits:
        remedy = f"Use a constant of sort {places[0]}."
        context.problems.error("this term cannot be the identity", node.position, remedy)
    context.operators[key] = operator._replace(identity=unit.term)


def _equation(node: Node, context: Context) -> Equation:
    terms = TermReader(Scope(context))
    left, right = terms.scope.read(lambda: [terms.term(side, {}) for side in node.children])
    error, position = context.problems.error, node.children[1].position
    if isinstance(left.term, Var):
        message = "the left side of an equation cannot be a variable"
        error(message, node.position, "An equation simplifies from left to right. Swap its sides.")
    elif left.sort and right.sort:
        terms.condition(left, right, True, position)
        on_left = variables(left.term)
        for var in variables(right.term):
            if var not in on_left:
                hint = context.problems.suggest(var.name, (other.name for other in on_left))
                remedy = f"{hint}An equation simplifies from left to right."
                error(f"{var.name} is not on the left side", terms.scope.places[var.name], remedy)
    return Equation(left.term, right.term, node.position)


def _check_partners(texts: Mapping[str, RoleText], problems: Problems) -> None:
    """The other side of a hand-over is a role, or a label that an `as` gives."""
    known = dict.fromkeys(texts)
    for step in (action for text in texts.values() for action in actions(text.role.process)):
        if isinstance(step, HandOver):
            known |= dict.fromkeys(step.parents if step.direction == "give" else step.children)
    for name in (name for text in texts.values() for name in text.partners):
        if name.text not in known:
            problems.unknown("role", name.text, name.position, known, "Declare it with `role`.")
