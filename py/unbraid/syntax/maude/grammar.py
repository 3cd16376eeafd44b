"""The notation that a signature defines, indexed by the token that announces each operator."""

from __future__ import annotations

import re
from typing import NamedTuple

from unbraid.model.signature import Operator, Signature
from unbraid.model.sorts import kinds
from unbraid.syntax.maude.nodes import Symbol

HOLE = "_"
_ANY_PRECEDENCE = 1 << 62


class Shape(NamedTuple):
    """A way of writing some operators.

    `pieces` are the tokens and holes between the outer arguments. `left` and `right` are the
    highest precedences that those arguments may have, and None where the shape has none.
    """

    pieces: tuple[str, ...]
    precedence: int
    left: int | None
    right: int | None


class Grammar:
    """`named` holds what is written `name(args)` or `name`.

    `starting` and `following` hold the mixfix shapes that start a term and that follow one,
    longest first. Juxtaposition follows under `HOLE`.
    """

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.sorts = dict.fromkeys(signature.sorts)
        self.kind_of = kinds(signature)
        self.symbols = {key: Symbol(key, signature, self.kind_of) for key in signature.operators}
        self.named: dict[str, list[Symbol]] = {}
        self.shapes: dict[Shape, list[Symbol]] = {}
        for symbol in self.symbols.values():
            operator = symbol.operator
            self.named.setdefault(operator.name, []).append(symbol)
            pieces = re.findall(r"[_()\[\]{},]|[^_()\[\]{}, ]+", operator.name)
            if len(pieces) > 1:
                self.shapes.setdefault(_shape(operator, pieces), []).append(symbol)
        self.starting: dict[str, list[Shape]] = {}
        self.following: dict[str, list[Shape]] = {}
        for shape in sorted(self.shapes, key=lambda shape: -len(shape.pieces)):
            table = self.starting if shape.left is None else self.following
            table.setdefault(shape.pieces[0] if shape.pieces else HOLE, []).append(shape)


def _shape(operator: Operator, pieces: list[str]) -> Shape:
    if operator.arity and not operator.mixfix:
        pieces = [*pieces, "(", *",".join(HOLE * operator.arity), ")"]
    precedence = operator.precedence
    highest = {"e": precedence - 1, "E": precedence, "&": _ANY_PRECEDENCE}
    left = highest[operator.gather[0]] if pieces[0] == HOLE else None
    right = highest[operator.gather[-1]] if pieces[-1] == HOLE else None
    inner = pieces[left is not None : len(pieces) - (right is not None)]
    return Shape(tuple(inner), precedence, left, right)
