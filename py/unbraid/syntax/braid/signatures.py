"""Builds the signature from the declarations of sorts and functions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from unbraid.model.diagnostics import Position
from unbraid.model.signature import FRESH, MSG, PRIVATE, PUBLIC, Operator, Rank, Signature
from unbraid.syntax.braid.includes import providers
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.limits import SORTS

NAME, HONEST, DISHONEST = "Name", "Honest", "Dishonest"
_DEFAULT_PRECEDENCE = 41
_ATTRIBUTES = ("assoc", "comm", "identity", "precedence", "left", "right")


class Ability(NamedTuple):
    """A declaration that is not private."""

    key: str
    rank: Rank
    position: Position


class Declared:
    """The signature, and what its declarations leave to be done once terms can be read."""

    def __init__(self, declarations: Sequence[Node], problems: Problems) -> None:
        self.problems = problems
        self.operators: dict[str, Operator] = {}
        self.abilities: list[Ability] = []
        self.identities: list[tuple[str, Node]] = []
        self._keys: dict[tuple[str, int], str] = {}
        self.signature = self._sorts([n for n in declarations if n.kind in ("sort", "enum")])
        for node in declarations:
            if node.kind == "enum":
                for constant in node.all("NAME")[1:]:
                    self._add(constant, Operator(constant.text, (Rank((), node.name.text),)))
            elif node.kind in ("const", "function", "infix"):
                self._function(node)

    def _sorts(self, nodes: Sequence[Node]) -> Signature:
        named = [(n, name) for n in nodes for name in n.inside("names") or (n.name,)]
        sorts = dict.fromkeys([MSG, PUBLIC, PRIVATE, FRESH, *(name.text for _, name in named)])
        if named:
            SORTS.check(len(sorts), named[-1][1].position)
        above: dict[str, dict[str, None]] = {sort: {} for sort in sorts}
        above[PUBLIC][MSG] = above[PRIVATE][MSG] = None
        for node, name in named:
            written = node.inside("above")
            uppers = [u.text for u in written if known_sort(u, sorts, self.problems)]
            if not uppers and not node.find("data"):
                uppers = [PUBLIC if node.kind == "enum" and not node.find("private") else MSG]
            for upper in uppers:
                # An agent is honest unless it is said not to be: the intruder lacks its keys.
                if upper == NAME and HONEST in sorts and name.text not in (HONEST, DISHONEST):
                    upper = HONEST
                if _reaches(above, upper, name.text):
                    message = f"sort {name.text} would be below itself"
                    self.problems.error(message, name.position, "Break the cycle of subsorts.")
                else:
                    above[name.text][upper] = None
        subsorts = tuple((lower, upper) for lower in above for upper in above[lower])
        closed = frozenset(node.name.text for node in nodes if node.kind == "enum")
        return Signature(tuple(sorts), subsorts, self.operators, closed)

    def _function(self, node: Node) -> None:
        names = node.inside("names") or node.inside("symbol")
        written = (*node.inside("domain"), node.name)
        known = [known_sort(sort, self.signature.below, self.problems) for sort in written]
        *args, result = (sort.text for sort in written)
        if node.kind == "infix" and (len(args) != 2 or "_" in names[0].text):
            message = "an infix operator has two arguments, and no `_` in its name"
            self.problems.error(message, node.position, "Declare it with `function`.")
            known = [False]
        if not all(known) or not self._open(result, node.name.position):
            self.problems.unread.update(name.text for name in names)
            return
        if not args and result == NAME and HONEST in self.signature.below:
            result = HONEST
        rank = Rank(tuple(args), result)
        for name in names:
            spelling = f"_{name.text}_" if node.kind == "infix" else name.text
            key = self._add(name, self._with_attributes(node, Operator(spelling, (rank,))))
            self.identities += [
                (key, attribute.children[1])
                for attribute in node.inside("attributes")
                if attribute.name.text == "identity" and attribute.find("term") and len(args) == 2
            ]
            if not node.find("private"):
                self.abilities.append(Ability(key, rank, name.position))
            elif self.signature.leq(result, PUBLIC):
                message = f"`{name.text}` is private, but the intruder knows every {result}"
                remedy = "Drop `private`, or give it a sort that is not below Public."
                self.problems.warn(message, name.position, remedy)

    def _open(self, sort: str, position: Position) -> bool:
        enum = enum_above(self.signature, sort)
        if enum:
            remedy = f"Give it a wider sort, or declare {enum} with `sort` and `const`."
            self.problems.error(f"{enum} is an enum, so it has no other values", position, remedy)
        return not enum

    def _with_attributes(self, node: Node, operator: Operator) -> Operator:
        given: dict[str, Node] = {}
        for attribute in node.inside("attributes"):
            word, position = attribute.name.text, attribute.position
            if word not in _ATTRIBUTES:
                remedy = f"The attributes are {', '.join(_ATTRIBUTES)}."
                self.problems.unknown("attribute", word, position, _ATTRIBUTES, remedy)
            elif operator.arity != 2:
                self.problems.error(f"`{word}` needs two arguments", position, "Remove it.")
            elif bool(attribute.find("term")) != (word in ("identity", "precedence")):
                remedy = "Write attributes as in [assoc, comm, identity zero, precedence 30]."
                self.problems.error(f"`{word}` is not used like this", position, remedy)
            else:
                given[word] = attribute
        operator = operator._replace(assoc="assoc" in given, comm="comm" in given)
        rank = operator.ranks[0]
        if operator.assoc and not any(self.signature.leq(rank.result, arg) for arg in rank.args):
            message = f"an associative function must accept its own result, {rank.result}"
            self.problems.error(message, given["assoc"].position, "Widen the argument sorts.")
        if node.kind != "infix":
            return operator
        precedence = _DEFAULT_PRECEDENCE
        if "precedence" in given:
            value = given["precedence"].children[1]
            words = value.all("word")
            precedence = number(words[0].name if words else value, self.problems)
        gather = "Ee" if "left" in given else "eE" if given.keys() & {"right", "assoc"} else "ee"
        return operator._replace(mixfix=True, precedence=precedence, gather=gather)

    def _add(self, name: Node, operator: Operator) -> str:
        """An overload without attributes takes those of the first declaration."""
        key = self._keys.get((operator.name, operator.arity))
        if key is None:
            key = unused(operator.name, self.operators)
            self._keys[operator.name, operator.arity] = key
            self.operators[key] = operator
            return key
        first, rank = self.operators[key], operator.ranks[0]
        if operator.assoc > first.assoc or operator.comm > first.comm:
            message = f"`{name.text}` was first declared with other axioms"
            self.problems.error(message, name.position, "Give this one a name of its own.")
        elif rank not in first.ranks:
            if any(
                other.args == rank.args and not self._ordered(other, rank) for other in first.ranks
            ):
                message = f"`{name.text}` is already declared, with an unrelated sort"
                self.problems.error(message, name.position, "Give this one a name of its own.")
            self.operators[key] = first._replace(ranks=(*first.ranks, rank))
        return key

    def _ordered(self, first: Rank, second: Rank) -> bool:
        leq = self.signature.leq
        return leq(first.result, second.result) or leq(second.result, first.result)


def known_sort(name: Node, sorts: Iterable[str], problems: Problems) -> bool:
    if name.text not in sorts:
        remedy = providers(name.text) or f"Declare it with `sort {name.text}`."
        problems.unknown("sort", name.text, name.position, sorts, remedy.strip())
    return name.text in sorts


def enum_above(signature: Signature, sort: str) -> str | None:
    return next((enum for enum in sorted(signature.closed) if signature.leq(sort, enum)), None)


def number(word: Node, problems: Problems) -> int:
    if word.text.isdecimal() and len(word.text) < 10:
        return int(word.text)
    problems.error("a number is needed here", word.position, "Write up to nine digits.")
    return 1


def unused(name: str, taken: Iterable[str]) -> str:
    """The name, with as many primes as make it new."""
    while name in taken:
        name += "'"
    return name


def _reaches(above: dict[str, dict[str, None]], start: str, end: str) -> bool:
    seen, stack = {start}, [start]
    while stack:
        new = above[stack.pop()].keys() - seen
        seen |= new
        stack += new
    return end in seen
