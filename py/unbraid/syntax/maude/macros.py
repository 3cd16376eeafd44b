"""Expands macros: innermost rewriting, with the variables of the specification left opaque."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

from unbraid.model.terms import Var
from unbraid.syntax.limits import EXPANDED_SIZE, MACRO_STEPS, NESTING
from unbraid.syntax.maude.builtins import FORMS
from unbraid.syntax.maude.grammar import Grammar
from unbraid.syntax.maude.nodes import Node, Symbol
from unbraid.syntax.maude.tokens import Tokens

Bindings: TypeAlias = dict[Var, Node]


class Rule(NamedTuple):
    """An equation as it was written, in one of the three module layers."""

    symbol: Symbol
    left: Node
    right: Node
    attributes: frozenset[str]
    layer: str
    at: int


class Macros:
    """The macros of one file, and the count of the work spent on them."""

    def __init__(self, tokens: Tokens, grammar: Grammar, rules: Sequence[Rule]) -> None:
        self.rules: dict[Symbol, list[Rule]] = {}
        for rule in sorted(rules, key=lambda rule: "owise" in rule.attributes):
            self.rules.setdefault(rule.symbol, []).append(rule)
        self._tokens, self._leq = tokens, grammar.signature.leq
        self._steps = self._size = self._at = 0

    def expand(self, node: Node) -> Node:
        """The normal form of the node. The limits count all nodes of a file together."""
        expanded = self._evaluate(node, {}, 0) if self.rules else node
        self._size += expanded.size
        self._check(expanded, self._size)
        return expanded

    def _check(self, node: Node, size: int) -> None:
        if size > EXPANDED_SIZE.maximum:
            raise EXPANDED_SIZE.error(self._tokens.position(node.at))
        if node.depth > NESTING.maximum:
            raise NESTING.error(self._tokens.position(node.at))

    def _step(self) -> None:
        self._steps += 1
        if self._steps > MACRO_STEPS.maximum:
            raise MACRO_STEPS.error(self._tokens.position(self._at))

    def _evaluate(self, node: Node, bindings: Bindings, level: int) -> Node:
        if level > 2 * NESTING.maximum:
            limit = NESTING._replace(remedy=MACRO_STEPS.remedy) if bindings else NESTING
            raise limit.error(self._tokens.position(node.at))
        while True:
            head = node.head
            if isinstance(head, Var):
                return bindings.get(head, node)
            args = [self._evaluate(arg, bindings, level + 1) for arg in node.args]
            if args != node.args and args:
                if isinstance(head, Symbol):
                    node = head.apply(args, node.at)
                else:
                    node = Node(head, args, node.at, node.kind, node.sort)
                self._check(node, node.size)
            for rule in self.rules.get(head, ()) if isinstance(head, Symbol) else ():
                self._at = node.at
                self._step()
                found = next(self._match(rule.left, node, {}), None)
                if found is not None:
                    node, bindings = rule.right, found
                    break
            else:
                return node

    def _match(self, pattern: Node, node: Node, bindings: Bindings) -> Iterator[Bindings]:
        """The matches modulo the operators' axioms."""
        head = pattern.head
        if isinstance(head, Var):
            if head in bindings:
                if self._canonical(bindings[head]) == self._canonical(node):
                    yield bindings
            elif head.sort in FORMS or self._leq(node.sort or node.kind, head.sort):
                yield {**bindings, head: node}
        elif isinstance(head, Symbol) and head.operator.assoc:
            yield from self._share(head, _operands(head, pattern), _operands(head, node), bindings)
        elif isinstance(head, Symbol):
            orders = [node.args] if node.head is head else []
            if orders and head.operator.comm:
                orders.append(node.args[::-1])
            if head.unit:
                orders += [node, head.unit], [head.unit, node]
            for args in orders:
                yield from self._match_all(pattern.args, args, bindings)

    def _match_all(
        self, patterns: Sequence[Node], nodes: Sequence[Node], bindings: Bindings
    ) -> Iterator[Bindings]:
        if not patterns:
            yield bindings
            return
        for found in self._match(patterns[0], nodes[0], bindings):
            yield from self._match_all(patterns[1:], nodes[1:], found)

    def _share(
        self, symbol: Symbol, patterns: list[Node], nodes: list[Node], bindings: Bindings
    ) -> Iterator[Bindings]:
        """Shares the operands of an associative operator out among those of a pattern."""
        if not patterns:
            if not nodes:
                yield bindings
            return
        counts = [*range(1, len(nodes) + 1), 0] if isinstance(patterns[0].head, Var) else [1]
        for count in counts if len(patterns) > 1 else [len(nodes)]:
            for taken in combinations(range(len(nodes)), count):
                self._step()
                part = nodes[taken[-1]] if taken else symbol.unit
                for index in taken[-2::-1]:
                    assert part is not None
                    part = symbol.apply([nodes[index], part], part.at)
                if part is not None and (count < 2 or isinstance(patterns[0].head, Var)):
                    rest = [node for index, node in enumerate(nodes) if index not in taken]
                    for found in self._match(patterns[0], part, bindings):
                        yield from self._share(symbol, patterns[1:], rest, found)
                if not symbol.operator.comm:
                    break

    def _canonical(self, node: Node) -> str:
        """A text that is the same for nodes that are equal modulo the axioms."""
        self._step()
        head = node.head
        if not isinstance(head, Symbol):
            return f"{head!r}({' '.join(map(self._canonical, node.args))})"
        args = _operands(head, node) if head.operator.assoc else node.args
        texts = [self._canonical(arg) for arg in args]
        if head.operator.assoc and len(texts) == 1:
            return texts[0]
        return f"{head.key!r}({' '.join(sorted(texts) if head.operator.comm else texts)})"


def _operands(symbol: Symbol, node: Node) -> list[Node]:
    """The node as a list under an associative operator, without the identity element."""
    found, stack = [], [node]
    while stack:
        node = stack.pop()
        if node.head is symbol:
            stack += reversed(node.args)
        elif not (symbol.unit and not node.args and node.head is symbol.unit.head):
            found.append(node)
    return found
