"""Terms over an order-sorted signature."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple, TypeAlias


class Var(NamedTuple):
    """A variable is its name and its sort: `B:Msg` is not `B:Name`."""

    name: str
    sort: str


class App(NamedTuple):
    """An operator, by its key in the signature, applied to arguments.

    Associative operators are binary here too, nested either way.
    """

    op: str
    args: tuple[Term, ...] = ()


class Value(NamedTuple):
    """A constant that exists only in a run: a fresh value, or one that the intruder invented.

    The name is short, and unique in its run.
    """

    kind: Literal["fresh", "invented"]
    name: str
    sort: str


Term: TypeAlias = Var | App | Value


def subterms(term: Term) -> Iterator[Term]:
    """The term and everything inside it, outside in and from left to right."""
    stack = [term]
    while stack:
        current = stack.pop()
        yield current
        if isinstance(current, App):
            stack.extend(reversed(current.args))


def variables(*terms: Term) -> tuple[Var, ...]:
    """The distinct variables, in order of first occurrence."""
    return tuple(dict.fromkeys(t for term in terms for t in subterms(term) if isinstance(t, Var)))


def substitute(term: Term, bindings: Mapping[Var, Term]) -> Term:
    """The term with its bound variables replaced."""
    if isinstance(term, Var):
        return bindings.get(term, term)
    if isinstance(term, App) and term.args:
        return App(term.op, tuple(substitute(arg, bindings) for arg in term.args))
    return term
