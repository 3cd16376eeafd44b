"""Order-sorted signatures and their equations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from unbraid.model.diagnostics import Position
from unbraid.model.terms import Term

MSG = "Msg"
PUBLIC = "Public"
PRIVATE = "Private"
FRESH = "Fresh"


class Rank(NamedTuple):
    """One declaration of an operator."""

    args: tuple[str, ...]
    result: str


class Operator(NamedTuple):
    """A function symbol with its overloads, its axioms and its notation.

    Each `_` in a `mixfix` name is an argument; any other operator is written `name(args)`.
    `precedence` and `gather` follow Maude: lower binds tighter, and `gather` has one of
    `e`, `E`, `&` for each argument. A `hidden` operator wraps a `Fresh` value in a message sort,
    and is printed as its argument.
    """

    name: str
    ranks: tuple[Rank, ...]
    assoc: bool = False
    comm: bool = False
    identity: Term | None = None
    mixfix: bool = False
    precedence: int = 0
    gather: str = ""
    hidden: bool = False

    @property
    def arity(self) -> int:
        return len(self.ranks[0].args)


class Equation(NamedTuple):
    """An equation of the theory, used from left to right."""

    left: Term
    right: Term
    position: Position | None = None


@dataclass(frozen=True)
class Signature:
    """Sorts and operators.

    `sorts` includes the four built-in ones, and `subsorts` their `(lower, upper)` pairs.
    An operator's key is its name, unless another arity or kind has taken that.
    The constants of a `closed` sort are all its values.
    """

    sorts: tuple[str, ...]
    subsorts: tuple[tuple[str, str], ...]
    operators: Mapping[str, Operator]
    closed: frozenset[str] = frozenset()

    @cached_property
    def below(self) -> Mapping[str, frozenset[str]]:
        """For each sort, itself and all its subsorts."""
        children: dict[str, list[str]] = {sort: [] for sort in self.sorts}
        for lower, upper in self.subsorts:
            children[upper].append(lower)

        def descendants(sort: str) -> frozenset[str]:
            seen, stack = {sort}, [sort]
            while stack:
                new = set(children[stack.pop()]) - seen
                seen |= new
                stack += new
            return frozenset(seen)

        return {sort: descendants(sort) for sort in self.sorts}

    def leq(self, lower: str, upper: str) -> bool:
        return lower in self.below[upper]
