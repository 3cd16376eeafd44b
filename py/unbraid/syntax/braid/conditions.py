"""Conditions with `and`, `or` and `not`, which the process algebra lacks."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from unbraid.model.diagnostics import Position
from unbraid.model.processes import Condition, Guard
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.scope import Typed
from unbraid.syntax.braid.signatures import DISHONEST, HONEST
from unbraid.syntax.braid.steps import Fork, Steps
from unbraid.syntax.braid.terms import Locals, TermReader
from unbraid.syntax.limits import NESTING, PATHS


class Atom(NamedTuple):
    condition: Condition
    position: Position


class Honesty(NamedTuple):
    """The term is a name of this sort."""

    typed: Typed
    sort: str
    position: Position


class Junction(NamedTuple):
    """All of the parts, or any."""

    all: bool
    parts: tuple[Formula, ...]


Formula: TypeAlias = Atom | Honesty | Junction


def read_formula(node: Node, terms: TermReader, local: Locals, holds: bool = True) -> Formula:
    """Negations are pushed to the atoms."""
    if node.kind in ("negation", "bracketed"):
        return read_formula(node.children[0], terms, local, holds == (node.kind == "bracketed"))
    if node.kind in ("condition", "conjunction"):
        NESTING.check(len(node.children), node.position)
        parts = tuple(read_formula(child, terms, local, holds) for child in node.children)
        return Junction(holds == (node.kind == "conjunction"), parts)
    values = [terms.term(child, local) for child in node.children]
    if node.kind in ("honest", "dishonest"):
        sort = HONEST if holds == (node.kind == "honest") else DISHONEST
        places = (child.position for child in node.children)
        return Junction(holds, tuple(map(Honesty, values, [sort] * len(values), places)))
    equal = holds == (node.kind == "equal")
    return Atom(terms.condition(values[0], values[1], equal, node.position), node.position)


def leaves(formula: Formula) -> list[Atom | Honesty]:
    if isinstance(formula, Junction):
        return [leaf for part in formula.parts for leaf in leaves(part)]
    return [formula]


def disjuncts(formula: Formula, position: Position) -> list[list[Atom | Honesty]]:
    """The disjunctive normal form."""
    if not isinstance(formula, Junction):
        return [[formula]]
    found: list[list[Atom | Honesty]] = [[]] if formula.all else []
    for part in formula.parts:
        options = disjuncts(part, position)
        found = [a + b for a in found for b in options] if formula.all else found + options
        PATHS.check(len(found), position)
    return found


def decide(formula: Formula, then: Steps, otherwise: Steps | None, position: Position) -> Steps:
    """Nested tests that lead to one of the two. Without `otherwise` the process stops there."""
    if isinstance(formula, Honesty):
        return then
    if isinstance(formula, Atom):
        if otherwise is None:
            return (Guard(formula.condition, position), *then)
        if otherwise and not then:
            return (Fork(formula.condition.negated(), otherwise, then, position),)
        return (Fork(formula.condition, then, otherwise, position),)
    steps = decide(formula.parts[-1], then, otherwise, position)
    for part in reversed(formula.parts[:-1]):
        steps = decide(part, *((steps, otherwise) if formula.all else (then, steps)), position)
    return steps
