"""What every term of a file is read against."""

from __future__ import annotations

from collections.abc import Sequence

from unbraid.model.diagnostics import Position
from unbraid.model.signature import FRESH, Operator, Rank, Signature
from unbraid.model.sorts import kinds
from unbraid.model.terms import App, Term, Var
from unbraid.syntax.braid.includes import Sources
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.braid.signatures import known_sort, unused
from unbraid.syntax.limits import EXPANDED_SIZE, MACRO_STEPS


class Context:
    def __init__(
        self, signature: Signature, problems: Problems, sources: Sources | None = None
    ) -> None:
        self.signature = signature
        self.problems = problems
        self.kinds = kinds(signature)
        #: The signature's operators, and the wrappers of fresh values as they are needed.
        self.operators = dict(signature.operators)
        #: For each name, the key of its operator of each arity.
        self.keys: dict[str, dict[int, str]] = {}
        for key, operator in signature.operators.items():
            if not operator.hidden:
                self.keys.setdefault(operator.name, {})[operator.arity] = key
        self.macros: dict[str, Node] = {}
        self.processes: dict[str, Node] = {}
        #: The sorts that `var` gives, by file and name.
        self.variables: dict[tuple[str, str], str] = {}
        self._wrappers: dict[str, str] = {}
        self._expansions = 0
        self._symbols = 0
        self._visible = sources.visible if sources else {}
        self._homes: dict[str, set[str]] = {}
        nodes = sources.declarations if sources else []
        for node in nodes:
            for name in _plain_names(node):
                self._homes.setdefault(name.text, set()).add(name.position.file)
            if node.kind in ("macro", "process"):
                self._declare_macro(node)
        for node in nodes:
            if node.kind == "var":
                self._declare_variables(node)

    def is_declared(self, name: Node) -> bool:
        """Whether the name, without arguments, is a constant or a macro where it stands.

        A constant `A` of a protocol must not capture the variable `A` of a theory that it uses.
        """
        if name.text not in self.macros and 0 not in self.keys.get(name.text, ()):
            return False
        homes = self._homes.get(name.text)
        return not homes or not homes.isdisjoint(self._visible[name.position.file])

    def _declare_variables(self, node: Node) -> None:
        if not known_sort(node.name, self.signature.below, self.problems):
            self.problems.unread.update(name.text for name in node.inside("names"))
            return
        for name in node.inside("names"):
            sort = self.variables.setdefault((name.position.file, name.text), node.name.text)
            if sort != node.name.text or self.is_declared(name):
                self.problems.error(
                    f"`{name.text}` is declared twice", name.position, "Rename one."
                )

    def _declare_macro(self, node: Node) -> None:
        table, name = self.macros if node.kind == "macro" else self.processes, node.name
        if name.text in table or (node.kind == "macro" and name.text in self.keys):
            self.problems.error(f"`{name.text}` is declared twice", name.position, "Rename one.")
        else:
            table[name.text] = node

    def fresh_value(self, name: str, sort: str) -> Term:
        """A Fresh variable, under a hidden function that gives it the sort."""
        if sort == FRESH:
            return Var(name, FRESH)
        if sort not in self._wrappers:
            key = self._wrappers[sort] = unused(f"fresh {sort}", self.operators)
            self.operators[key] = Operator(key, (Rank((FRESH,), sort),), hidden=True)
        return App(self._wrappers[sort], (Var(name, FRESH),))

    def count_expansion(self, position: Position) -> None:
        self._expansions += 1
        MACRO_STEPS.check(self._expansions, position)

    def count_symbols(self, amount: int, position: Position) -> None:
        self._symbols += amount
        EXPANDED_SIZE.check(self._symbols, position)


def _plain_names(node: Node) -> Sequence[Node]:
    """The constants or the macro that a declaration introduces."""
    if node.kind == "const":
        return node.inside("names")
    if node.kind == "enum":
        return node.all("NAME")[1:]
    return [node.name] if node.kind == "macro" else []
