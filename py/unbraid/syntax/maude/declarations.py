"""Sort, operator and variable declarations."""

from __future__ import annotations

import re
from collections.abc import Iterator

from unbraid.model.signature import Operator, Rank, Signature
from unbraid.model.sorts import kinds
from unbraid.model.terms import Var
from unbraid.syntax.limits import SORTS
from unbraid.syntax.maude import builtins
from unbraid.syntax.maude.attributes import Attributes, read_attributes
from unbraid.syntax.maude.modules import Module, Statement
from unbraid.syntax.maude.tokens import Problem, Tokens, UnknownSort, quoted, suggestion


class Declarations:
    """Everything that the modules declare, macros and built-in names included.

    A kind such as `[Msg]` becomes a sort of that name above all the sorts of the kind.
    `layers` has the module layer of each operator but the built-in ones.
    """

    def __init__(self, tokens: Tokens, modules: list[Module]) -> None:
        self.tokens = tokens
        self.sorts = dict.fromkeys(builtins.SORTS)
        self.subsorts = dict.fromkeys(builtins.SUBSORTS)
        self.operators: dict[str, Operator] = {}
        self.attributes: dict[str, Attributes] = {}
        self.layers: dict[str, str] = {}
        self._keys: dict[tuple[str, ...], str] = {}
        self._kind: dict[str, str] = {}

        for _, statement in _select(modules, "sort"):
            self._declare_sorts(statement)
        for _, statement in _select(modules, "subsort"):
            with tokens.reporting():
                self._declare_subsorts(statement)
        self.sorts.update(dict.fromkeys(sorted(builtins.FORMS)))
        self._order = self.signature()
        self._kind = kinds(self._order)
        self._reject_cycles(modules)
        for module, statement in _select(modules, "op"):
            with tokens.reporting():
                self._declare_operators(statement, module.layer)
        for name, rank in builtins.OPERATORS.items():
            self._add_built_in(name, rank)
        self.variables = [self._variables(module) for module in modules]

    def signature(self) -> Signature:
        return Signature(tuple(self.sorts), tuple(self.subsorts), self.operators)

    def _declare_sorts(self, statement: Statement) -> None:
        for at in range(statement.start, statement.end):
            word = self.tokens.words[at]
            if word in ("sort", "sorts", "subsort", "subsorts", "op", "ops", *"<:,()[]{}"):
                remedy = "Separate sorts by spaces, and end the statement with ` .`"
                self.tokens.report(Problem(at, f"`{word}` cannot name a sort", remedy))
                return
            self.sorts[word] = None
            SORTS.check(len(self.sorts), self.tokens.position(at))

    def _declare_subsorts(self, statement: Statement) -> None:
        groups: list[list[str]] = [[]]
        for at in range(statement.start, statement.end):
            if self.tokens.words[at] == "<":
                groups.append([])
            else:
                groups[-1].append(sort_named(self.tokens.words[at], self.sorts, at))
                if groups[-1][-1] in builtins.FORMS:
                    message = f"a subsort relation with {self.tokens.words[at]} is not supported"
                    raise Problem(at, message, "Use a sort of your own.")
        if len(groups) < 2 or not all(groups):
            remedy = "Write `subsort A B < C .`, with spaces around the `<`."
            raise Problem(statement.start - 1, "this subsort declaration is incomplete", remedy)
        for lowers, uppers in zip(groups, groups[1:], strict=False):
            self.subsorts.update({(lower, upper): None for lower in lowers for upper in uppers})

    def _reject_cycles(self, modules: list[Module]) -> None:
        for lower, upper in reversed(self.subsorts):
            if self._order.leq(upper, lower):
                at = max(
                    at
                    for _, statement in _select(modules, "subsort")
                    for at in range(statement.start, statement.end)
                    if self.tokens.words[at] in (lower, upper)
                )
                message = f"the subsorts form a cycle through {quoted(lower)} and {quoted(upper)}"
                raise Problem(at, message, "Remove one of the declarations.")

    def _sort(self, at: int, as_kind: bool = False) -> tuple[str, int]:
        """The sort or kind that starts at a token, and the index after it."""
        bracketed = self.tokens.words[at] == "["
        first = at + bracketed
        sort = sort_named(self.tokens.words[first], self.sorts, first)
        if (bracketed or as_kind) and sort not in builtins.FORMS:
            kind = self._kind[sort]
            sort = f"[{kind}]"
            if sort not in self.sorts:
                self.subsorts.update({(s, sort): None for s in self.sorts if self._kind[s] == kind})
                self.sorts[sort], self._kind[sort] = None, kind
        return sort, (self.tokens.partner[at] if bracketed else at) + 1

    def _declare_operators(self, statement: Statement, layer: str) -> None:
        words, end = self.tokens.words, statement.end
        arrow = next((at for at in range(end - 1, statement.start, -1) if words[at] in _ARROWS), 0)
        colon = next((at for at in range(arrow, statement.start, -1) if words[at] in _COLONS), 0)
        if not colon or arrow + 1 == end:
            remedy = "Write `op NAME : SORTS -> SORT .`, with spaces around the `:` and the `->`."
            raise Problem(statement.start - 1, "this operator declaration is incomplete", remedy)
        if colon == arrow:
            self.tokens.warn(colon, "`:->` is read as `: ->`", "Maude needs a space there.")
        for at in range(statement.start, colon):
            if words[at] in ("op", "ops") and at > statement.start + 2:
                raise Problem(at - 1, "this statement does not end with a dot", "Add ` .` here.")
        args, at = [], colon + 1
        while at < arrow:
            sort, at = self._sort(at)
            args.append(sort)
        result, at = self._sort(arrow + 1, as_kind=words[arrow] == "~>")
        attributes = read_attributes(self.tokens, at, end)
        for name, name_at in self._names(statement, colon):
            self._add(name, Rank(tuple(args), result), attributes, layer, name_at)

    def _names(self, statement: Statement, colon: int) -> Iterator[tuple[str, int]]:
        """`op` has one name, however many tokens it takes. `ops` brackets such names."""
        words, at = self.tokens.words, statement.start
        while at < colon:
            closer = self.tokens.partner[at] if words[at] == "(" else None
            if closer is not None and (statement.keyword == "ops" or closer == colon - 1):
                parts, following = words[at + 1 : closer], closer + 1
            else:
                following = at + 1 if statement.keyword == "ops" else colon
                parts = words[at:following]
            name = " ".join(parts).replace("`", " ")
            yield re.sub(r" *([_()\[\]{},]) *", r"\1", name).strip(), at
            at = following

    def _add(self, name: str, rank: Rank, attributes: Attributes, layer: str, at: int) -> None:
        arity = len(rank.args)
        if name in ("", "_") or name.count("_") not in (0, arity):
            message = f"the name {quoted(name)} does not fit an operator of {arity} arguments"
            raise Problem(at, message, "Each `_` in a name is an argument. Use `-` between words.")
        # `f(_,_)` is written just as `f` is.
        name = name.removesuffix(f"({','.join('_' * arity)})") or name
        key = self._key(name, rank)
        known = self.operators.get(key)
        if known is None:
            if attributes.ditto:
                message = f"`ditto` has no earlier declaration of {quoted(name)} to copy"
                raise Problem(at, message, "Write the attributes out.")
            rank_kinds = [self._kind[sort] for sort in (*rank.args, rank.result)]
            self.operators[key] = attributes.operator(name, rank, rank_kinds, at)
            self.attributes[key], self.layers[key] = attributes, layer
            return
        if not attributes.ditto and attributes.axioms() != self.attributes[key].axioms():
            message = f"this declaration of {quoted(name)} has other axioms than the first"
            raise Problem(at, message, "Overloads share their axioms: write `[ditto]`.")
        if not rank.args and not all(self._related(rank.result, r.result) for r in known.ranks):
            message = f"{quoted(name)} has no least sort, so this declaration is ignored"
            self.tokens.warn(at, message, "Declare it once, in a subsort of both sorts.")
        elif rank not in known.ranks:
            self.operators[key] = known._replace(ranks=(*known.ranks, rank))

    def _related(self, one: str, other: str) -> bool:
        below = self._order.below
        return one in below.get(other, [one]) or other in below.get(one, [other])

    def _add_built_in(self, name: str, rank: Rank) -> None:
        key = self._key(name, rank)
        known = self.operators.get(key)
        if known is None:
            self.operators[key] = Operator(name, (rank,))
        elif rank.args and rank not in known.ranks and not (known.assoc or known.comm):
            self.operators[key] = known._replace(ranks=(*known.ranks, rank))

    def _key(self, name: str, rank: Rank) -> str:
        """Declarations with one name and the same kinds are overloads of one operator."""
        family = (name, *(self._kind[sort] for sort in (*rank.args, rank.result)))
        if family not in self._keys:
            key, number = name, 1
            while key in self.operators:
                number += 1
                key = f"{name} #{number}"
            self._keys[family] = key
        return self._keys[family]

    def _variables(self, module: Module) -> dict[str, Var | Problem]:
        """A variable of an unknown sort is a problem only where it is used."""
        words = self.tokens.words
        declared: dict[str, Var | Problem] = {}
        for _, (_, start, end) in _select([module], "var"):
            colon = next((at for at in range(start + 1, end - 1) if words[at] == ":"), None)
            if colon is None or self.tokens.partner.get(colon + 1, colon + 1) != end - 1:
                remedy = "Write `vars X Y : SORT .`, with spaces around the `:` and before the dot."
                self.tokens.report(Problem(start - 1, "cannot read this declaration", remedy))
                continue
            try:
                sort = self._sort(colon + 1)[0]
            except Problem as problem:
                self.tokens.report(problem, "warning")
                declared.update(dict.fromkeys(words[start:colon], problem))
                continue
            for at in range(start, colon):
                variable = Var(words[at], sort)
                if declared.setdefault(variable.name, variable) != variable:
                    message = f"{quoted(variable.name)} is declared again; the first sort stands"
                    self.tokens.warn(at, message, "Rename one of the variables.")
        return declared


_ARROWS = ("->", "~>", ":->")
_COLONS = (":", ":->")


def sort_named(name: str, sorts: dict[str, None], at: int) -> str:
    """The sort that a word stands for."""
    if name in sorts:
        return name
    if name in builtins.FORM_OF_SORT:
        return builtins.FORM_OF_SORT[name]
    if name == "Real":
        raise builtins.timed(at, "the sort Real")
    remedy = suggestion(name, sorts, "Declare it with `sort`.")
    raise UnknownSort(at, f"the sort {quoted(name)} is not declared", remedy)


def _select(modules: list[Module], keyword: str) -> Iterator[tuple[Module, Statement]]:
    for module in modules:
        for statement in module.statements:
            if statement.keyword in (keyword, keyword + "s"):
                yield module, statement
