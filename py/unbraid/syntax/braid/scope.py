"""The variables of one role, equation or pattern, and their sorts."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from unbraid.model.diagnostics import Position
from unbraid.model.signature import MSG
from unbraid.model.terms import App, Term, Var
from unbraid.syntax.braid.context import Context
from unbraid.syntax.braid.includes import providers
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.braid.signatures import known_sort

T = TypeVar("T")
_OPEN = ""  # The sort of every variable during the first pass.


class Typed(NamedTuple):
    """A term as it is being read. Its sort is None if that is not known yet, or after an error."""

    term: Term
    sort: str | None
    size: int = 1
    depth: int = 1


INVALID = Typed(App("?"), None)


class Scope:
    """Its text is read twice: to gather what is said about each variable, then to build terms."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.signature = context.signature
        self.problems = context.problems
        self.gathering = False
        #: Where each variable first occurs.
        self.places: dict[str, Position] = {}
        self.written: dict[str, str] = {}
        self.sorts: dict[str, str] = {}
        self.fresh: set[str] = set()
        self.lets: set[str] = set()
        #: The variables that carry a `?` somewhere.
        self.marked: dict[str, Position] = {}
        self._bounds: dict[str, set[frozenset[str]]] = {}
        self._anonymous = 0

    def read(self, build: Callable[[], T]) -> T:
        self.problems, self.gathering = Problems(), True
        build()
        self.problems, self.gathering, self._anonymous = self.context.problems, False, 0
        self.sorts = {name: sort for name in self.places if (sort := self._infer(name))}
        return build()

    def outer(self, word: Node) -> Typed | None:
        """The meaning that a word has from outside this scope."""
        if word.find("owner"):
            remedy = "Between two steps, put a space after the dot."
            self.problems.error("`Role.X` is for goals only", word.position, remedy)
            return INVALID
        return None

    def outer_names(self) -> Iterable[str]:
        return ()

    def variable(self, word: Node) -> Typed:
        """`word` is a name that is not declared as anything else, with its marks."""
        name, position = word.name.text, word.position
        if name == "_":
            self._anonymous += 1
            name = f"_#{self._anonymous}"
        self.places.setdefault(name, position)
        if word.find("chosen"):
            self.marked.setdefault(name, position)
        for sort in word.inside("annotation"):
            known = known_sort(sort, self.signature.below, self.problems)
            self.write_sort(name, sort.text if known else MSG, position)
        if self.gathering:
            return Typed(Var(name, _OPEN), None)
        return self.value(name)

    def value(self, name: str) -> Typed:
        sort = self.sorts.get(name)
        if sort is None:
            return INVALID
        term = self.context.fresh_value(name, sort) if name in self.fresh else Var(name, sort)
        return Typed(term, sort)

    def write_sort(self, name: str, sort: str, position: Position) -> None:
        if self.written.setdefault(name, sort) != sort:
            message = f"{name} has sort {self.written[name]} already"
            self.problems.error(
                message, position, "A variable has one sort. Use another name here."
            )

    def require(self, typed: Typed, sorts: Iterable[str]) -> None:
        """Notes that a variable must be within one of the sorts."""
        if self.gathering and isinstance(typed.term, Var) and typed.sort is None:
            self._bounds.setdefault(typed.term.name, set()).add(frozenset(sorts))

    def stated_sort(self, name: str) -> str | None:
        return self.written.get(name) or self.context.variables.get((self.places[name].file, name))

    def _infer(self, name: str) -> str | None:
        position, below = self.places[name], self.signature.below
        if stated := self.stated_sort(name):
            return stated
        if name in self.lets:
            return None
        if not (name[0].isupper() or name.startswith("_#")):
            known = [*self.context.keys, *self.context.macros, *self.places, *self.outer_names()]
            remedy = providers(name) or (
                f"Declare it with `const {name}: SORT`, or write `{name}: SORT` for a variable."
            )
            self.problems.unknown("name", name, position, known, remedy.strip())
            return None
        bounds = self._bounds.get(name) or {frozenset((MSG,))}
        fitting = set.intersection(*({s for top in tops for s in below[top]} for tops in bounds))
        if exact := [top for tops in bounds for top in tops if below[top] == fitting]:
            return exact[0]
        widest = [s for s in fitting if not any(s != t and s in below[t] for t in fitting)]
        if len(widest) == 1:
            return widest[0]
        if widest:
            message = f"the sort of {name} could be {' or '.join(sorted(widest))}"
            self.problems.error(message, position, f"Write it, as in `{name}: {min(widest)}`.")
        else:
            uses = " and as ".join(sorted(" or ".join(sorted(tops)) for tops in bounds))
            message = f"{name} is used as {uses}, and no sort fits all of these"
            self.problems.error(message, position, "Check the order of the arguments.")
        return None
