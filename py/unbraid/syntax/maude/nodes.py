"""The trees that the parser builds and macros rewrite."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from unbraid.model.signature import Operator, Signature
from unbraid.model.sorts import result_sort
from unbraid.model.terms import App, Term, Var
from unbraid.syntax.maude.tokens import Problem, quoted


class Symbol:
    """An operator with its kinds, by which Maude tells same-named operators apart."""

    def __init__(self, key: str, signature: Signature, kind_of: dict[str, str]) -> None:
        self.key = key
        self.signature = signature
        self.operator: Operator = signature.operators[key]
        rank = self.operator.ranks[0]
        self.kinds = tuple(kind_of[sort] for sort in rank.args)
        self.kind = kind_of[rank.result]
        self.unit: Node | None = None
        self._sorts: dict[tuple[str | None, ...], str | None] = {}

    def apply(self, args: Sequence[Node], at: int) -> Node:
        sorts = tuple([arg.sort for arg in args])
        if sorts not in self._sorts:
            known = [sort for sort in sorts if sort is not None]
            fits = len(known) == len(sorts)
            self._sorts[sorts] = result_sort(self.signature, self.operator, known) if fits else None
        return Node(self, args, at, self.kind, self._sorts[sorts])


class Node:
    """A term or a form. A form's head is a word of Maude-NPA's own, such as `+` or `?`.

    `sort` is None for a term that has only a kind, as it may until macros are expanded.
    `size` counts a shared argument each time that it occurs.
    """

    __slots__ = ("head", "args", "at", "kind", "sort", "depth", "size", "_term")

    def __init__(
        self, head: Symbol | Var | str, args: Sequence[Node], at: int, kind: str, sort: str | None
    ) -> None:
        self.head, self.args, self.at, self.kind, self.sort = head, args, at, kind, sort
        depth, size = 0, 1
        for arg in args:
            size += arg.size
            if arg.depth > depth:
                depth = arg.depth
        self.depth: int = depth + 1
        self.size: int = size
        self._term: Term | None = None

    def term(self) -> Term:
        """The node as a term of the model, once it is known to be well sorted."""
        if self._term is None:
            head = self.head
            if isinstance(head, str):
                message = f"a {self.kind} cannot be part of a message"
                raise Problem(self.at, message, "Give the operator around it an equation.")
            args = tuple([arg.term() for arg in self.args])
            if self.sort is None:
                assert isinstance(head, Symbol)
                raise ill_sorted(head, self.args, self.at)
            if self.sort.startswith("["):
                name = head.operator.name if isinstance(head, Symbol) else head.name
                message = f"{quoted(name)} has only the kind {self.sort}, and no sort"
                raise Problem(self.at, message, "Declare it with a sort.")
            self._term = App(head.key, args) if isinstance(head, Symbol) else head
        return self._term

    def walk(self) -> Iterator[Node]:
        """This node and those below it, shared ones once."""
        stack, seen = [self], set()
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                yield node
                stack += reversed(node.args)


def form(head: str, args: Sequence[Node], at: int, kind: str) -> Node:
    return Node(head, args, at, kind, kind)


def ill_sorted(symbol: Symbol, args: Sequence[Node], at: int) -> Problem:
    """Blames the first argument that no declaration of the operator accepts."""
    name, ranks = quoted(symbol.operator.name), symbol.operator.ranks
    declared = " or ".join(f"`{' '.join(rank.args)} -> {rank.result}`" for rank in ranks)
    remedy = f"It is declared as {declared}. Change the argument, or declare a subsort."
    for index, arg in enumerate(args):
        wanted = dict.fromkeys(rank.args[index] for rank in ranks)
        sort = arg.sort or arg.kind
        if not any(symbol.signature.leq(sort, upper) for upper in wanted):
            message = f"argument {index + 1} of {name} has sort {sort}, not {' or '.join(wanted)}"
            return Problem(arg.at, message, remedy)
    sorts = " ".join(arg.sort or arg.kind for arg in args)
    return Problem(at, f"no declaration of {name} takes the sorts {sorts}", remedy)
