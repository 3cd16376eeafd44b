"""Least sorts and kinds of an order-sorted signature."""

from __future__ import annotations

from collections.abc import Sequence

from unbraid.model.signature import Operator, Signature
from unbraid.model.terms import App, Term


def result_sort(signature: Signature, operator: Operator, sorts: Sequence[str]) -> str | None:
    """The least sort of the operator on arguments of these sorts, if any of its ranks fits."""
    orders = (sorts, sorts[::-1]) if operator.comm else (sorts,)
    least = None
    for rank in operator.ranks:
        fits = any(all(map(signature.leq, order, rank.args)) for order in orders)
        if fits and (least is None or signature.leq(rank.result, least)):
            least = rank.result
    return least


def least_sort(signature: Signature, term: Term) -> str | None:
    """The least sort of the term, or None if it is ill sorted."""
    if not isinstance(term, App):
        return term.sort
    sorts = []
    for arg in term.args:
        sort = least_sort(signature, arg)
        if sort is None:
            return None
        sorts.append(sort)
    return result_sort(signature, signature.operators[term.op], sorts)


def kinds(signature: Signature) -> dict[str, str]:
    """For each sort, the first declared of those that subsorts connect it with."""
    neighbours: dict[str, list[str]] = {sort: [] for sort in signature.sorts}
    for lower, upper in signature.subsorts:
        neighbours[lower].append(upper)
        neighbours[upper].append(lower)
    kind: dict[str, str] = {}
    for first in signature.sorts:
        stack = [first]
        while stack:
            sort = stack.pop()
            if sort not in kind:
                kind[sort] = first
                stack += neighbours[sort]
    return kind
