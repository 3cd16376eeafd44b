"""Parses mixfix terms by operator precedence, and tells overloaded names apart by kind."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from unbraid.model.terms import Var
from unbraid.syntax.limits import NESTING
from unbraid.syntax.maude import builtins
from unbraid.syntax.maude.declarations import sort_named
from unbraid.syntax.maude.grammar import HOLE, Grammar, Shape
from unbraid.syntax.maude.nodes import Node, Symbol, ill_sorted
from unbraid.syntax.maude.tokens import END, Problem, Tokens, quoted, suggestion

# What some tokens can mean: at most one node of each kind.
Readings: TypeAlias = list[Node]


class _Pending(NamedTuple):
    """An operator that waits for its last argument."""

    shape: Shape
    args: list[Readings]
    at: int


class TermParser:
    """Reads the tokens from `start` up to `end`. `at` is the index of the next one."""

    def __init__(
        self,
        tokens: Tokens,
        grammar: Grammar,
        variables: Mapping[str, Var | Problem],
        start: int,
        end: int,
    ) -> None:
        self.tokens, self.grammar, self.variables = tokens, grammar, variables
        self.words, self.at, self.end = tokens.words, start, end
        self._level = 0
        # Shapes that begin alike would otherwise read nested arguments exponentially often.
        self._holes: dict[tuple[int, str], tuple[Readings, int] | Problem] = {}

    def peek(self) -> str:
        return self.words[self.at] if self.at < self.end else END

    def accept(self, word: str) -> bool:
        found = self.at < self.end and self.words[self.at] == word
        self.at += found
        return found

    def expect(self, word: str, remedy: str = "") -> None:
        if self.peek() != word:
            raise self.unexpected(quoted(word), remedy)
        self.at += word != END

    def unexpected(self, wanted: str, remedy: str = "") -> Problem:
        word = self.peek()
        if word in self.grammar.following and word != ",":
            return Problem(
                self.at,
                f"{quoted(word)} cannot take what stands before it as an argument",
                "Check that argument's sort, and add brackets to say how the operators nest.",
            )
        if word in ("eq", "op", "ops", "var", "vars") and self.words[self.at - 1] == "]":
            remedy = "End the statement before it with ` .`"
        remedy = remedy or "Check the commas and brackets, and that each operator is declared."
        return Problem(self.at, f"expected {wanted}, but found {quoted(word)}", remedy)

    def descend(self, levels: int) -> None:
        self._level += levels
        if self._level > NESTING.maximum:
            raise NESTING.error(self.tokens.position(self.at))

    def term(self, kind: str, stop: Container[str] = ()) -> Node:
        """A term of the kind."""
        at = self.at
        readings = self.readings(stop, (kind,))
        for node in readings:
            if node.kind == kind:
                return node
        wanted = f"a {kind}" if kind in builtins.FORMS else f"a term of sort {kind}"
        found = readings[0].sort or readings[0].kind
        remedy = f"Check the term, or declare `subsort {found} < {kind} .`"
        if kind in builtins.FORMS or found in builtins.FORMS:
            remedy = "Check the term and what stands around it."
        raise Problem(at, f"expected {wanted}, but this has sort {found}", remedy)

    def readings(self, stop: Container[str] = (), kinds: Container[str] = ()) -> Readings:
        """The longest term from here on that has no `stop` token outside brackets.

        Where operators of two kinds fit equally well, one of the given `kinds` is preferred.
        """
        stack: list[_Pending] = []
        following = self.grammar.following
        operand, precedence = self._operand(stack), 0
        while (word := self.peek()) not in stop:
            shapes = following.get(word)
            if shapes is None and HOLE in following and self.starts_term(word):
                shapes = following[HOLE]
            if shapes and len(operand) > 1:
                symbols = self.grammar.shapes
                shapes = sorted(shapes, key=lambda shape: symbols[shape][0].kind not in kinds)
            extended = shapes and self._extend(stack, operand, precedence, shapes)
            if not extended:
                break
            operand, precedence = extended
        while stack:
            shape, args, at = stack.pop()
            if precedence > (shape.right or 0):
                message = f"the last argument of {quoted(self.words[at])} binds too loosely"
                raise Problem(at, message, "Put that argument in brackets.")
            operand = self._apply(self.grammar.shapes[shape], [*args, operand], at)
            precedence = shape.precedence
        return operand

    def argument(self, symbols: Sequence[Symbol], index: int) -> Readings:
        """An argument of `name(...)`."""
        return self._hole(",", symbols[0].kinds[index : index + 1])

    def _extend(
        self, stack: list[_Pending], operand: Readings, precedence: int, shapes: list[Shape]
    ) -> tuple[Readings, int] | None:
        """Continues the term with the first shape that fits, and returns the new last operand."""
        at, problem = self.at, None
        for shape in shapes:
            places = self._places(stack, operand, precedence, shape)
            if not places:
                continue
            try:
                inner = self._pieces(shape)
            except Problem as failure:
                self.at, problem = at, problem or failure
                continue
            if len(places) > 1 and not self.grammar.shapes[shape][0].operator.assoc:
                message = f"this term is ambiguous; {quoted(self.words[at])} is read as outermost"
                self.tokens.warn(at, message, "Add brackets, or a `gather` or `prec` attribute.")
            height, left = places[-1]
            del stack[height:]
            if shape.right is None:
                return self._apply(self.grammar.shapes[shape], [left, *inner], at), shape.precedence
            stack.append(_Pending(shape, [left, *inner], at))
            return self._operand(stack), 0
        if problem:
            raise problem
        return None

    def _places(
        self, stack: list[_Pending], operand: Readings, precedence: int, shape: Shape
    ) -> list[tuple[int, Readings]]:
        """Each first argument that the shape can take, with the height of the stack it leaves."""
        assert shape.left is not None
        kinds = [symbol.kinds[0] for symbol in self.grammar.shapes[shape]]
        places, height = [], len(stack)
        while True:
            top = stack[height - 1] if height else None
            room = shape.precedence if top is None else top.shape.right or 0
            fits = precedence <= shape.left and shape.precedence <= room
            if fits and any(node.kind in kinds for node in operand):
                places.append((height, operand))
            if top is None or top.shape.precedence > shape.left or precedence > room:
                return places
            try:
                operand = self._apply(self.grammar.shapes[top.shape], [*top.args, operand], top.at)
            except Problem:
                return places
            precedence, height = top.shape.precedence, height - 1

    def _operand(self, stack: list[_Pending]) -> Readings:
        """A term that is closed on both sides. Prefix operators before it go on the stack."""
        while True:
            at, word = self.at, self.peek()
            problems = []
            if word == "(" or (word in self.grammar.named and self.words[at + 1] == "("):
                try:
                    return self._bracketed() if word == "(" else self._application()
                except Problem as problem:
                    problems.append(problem)
            for shape in self.grammar.starting.get(word, ()):
                self.at = at
                try:
                    inner = self._pieces(shape)
                    if shape.right is None:
                        return self._apply(self.grammar.shapes[shape], inner, at)
                except Problem as problem:
                    problems.append(problem)
                else:
                    stack.append(_Pending(shape, inner, at))
                    break
            else:
                self.at = at
                atom = self._atom(word)
                if atom and (self.words[at + 1] != "(" or HOLE in self.grammar.following):
                    self.at += 1
                    return atom
                raise max(problems, key=lambda p: p.at) if problems else self._unknown(word)

    def _atom(self, word: str) -> Readings:
        variable = self.variables.get(word)
        named = self.grammar.named.get(word, ())
        if variable is None and not named:
            name, _, sort = word.rpartition(":")
            if name and sort:
                variable = Var(name, sort_named(sort, self.grammar.sorts, self.at))
        readings = [symbol.apply((), self.at) for symbol in named if not symbol.kinds]
        if isinstance(variable, Problem):
            if not readings:
                raise variable
        elif variable is not None:
            kind = self.grammar.kind_of[variable.sort]
            if any(node.kind == kind for node in readings):
                message = f"{quoted(word)} is both a constant and a variable; the variable is used"
                self.tokens.warn(self.at, message, "Rename one of them.")
                readings = [node for node in readings if node.kind != kind]
            readings.append(Node(variable, (), self.at, kind, variable.sort))
        return readings

    def starts_term(self, word: str) -> bool:
        tables = self.variables, self.grammar.named, self.grammar.starting
        return word == "(" or ":" in word[1:-1] or any(word in table for table in tables)

    def _unknown(self, word: str) -> Problem:
        if word == "smt":
            return builtins.timed(self.at, "`smt`")
        if word.endswith(":") and self.words[self.at + 1] == "[":
            message = "a variable of a kind cannot be declared on the spot"
            return Problem(self.at, message, "Give it a sort, or declare it with `var`.")
        if word in self.variables:
            message = f"{quoted(word)} is a variable, and takes no arguments"
            return Problem(self.at, message, "Declare an operator with `op`.")
        if word in self.grammar.named:
            return self._wrong_arity(self.at, 0)
        if word in (END, *",)]}|.&") or word in self.grammar.following:
            return Problem(self.at, f"expected a term, but found {quoted(word)}", "Add the term.")
        remedy = "Declare it with `op` or `var`."
        if any(token in word for token in self.grammar.following if not token.isalnum()):
            remedy = "Put spaces around operators: only spaces, brackets and commas end a name."
        elif word in ("if", "==", "=/="):
            remedy = "Maude's own conditionals are not supported. Use equations and `[owise]`."
        else:
            remedy = suggestion(word, [*self.variables, *self.grammar.named], remedy)
        return Problem(self.at, f"{quoted(word)} is not declared", remedy)

    def _wrong_arity(self, at: int, given: int) -> Problem:
        name = self.words[at]
        arities = sorted({len(symbol.kinds) for symbol in self.grammar.named[name]})
        wanted = " or ".join(map(str, arities)) + (" argument" if arities == [1] else " arguments")
        message = f"{quoted(name)} takes {wanted}, but has {given} here"
        return Problem(at, message, "Change the arguments, or the declaration.")

    def _bracketed(self) -> Readings:
        self.at += 1
        readings = self._hole(")")
        self.expect(")")
        word = self.peek()
        if word[:1] == "." and word[1:] in self.grammar.sorts:
            kind = self.grammar.kind_of[word[1:]]
            readings = [node for node in readings if node.kind == kind]
            if not readings:
                message = f"the term before {quoted(word)} cannot have that sort"
                raise Problem(self.at, message, "Name the sort that it is declared with.")
            self.at += 1
        return readings

    def _application(self) -> Readings:
        at = self.at
        symbols = self.grammar.named[self.words[at]]
        self.at += 2
        args = [self.argument(symbols, 0)]
        while self.accept(","):
            args.append(self.argument(symbols, len(args)))
        self.expect(")")
        fitting = [symbol for symbol in symbols if len(symbol.kinds) == len(args)]
        if fitting:
            return self._apply(fitting, args, at)
        associative = [symbol for symbol in symbols if symbol.operator.assoc]
        if not associative or len(args) < 2:
            raise self._wrong_arity(at, len(args))
        readings = args.pop()
        while args:
            readings = self._apply(associative, [args.pop(), readings], at)
        return readings

    def _pieces(self, shape: Shape) -> list[Readings]:
        """Reads the shape's tokens, and returns the arguments between them."""
        args = []
        for index, piece in enumerate(shape.pieces):
            if piece != HOLE:
                self.expect(piece)
            else:
                args.append(self._hole("".join(shape.pieces[index + 1 : index + 2])))
        return args

    def _hole(self, closer: str, kinds: Container[str] = ()) -> Readings:
        key = self.at, closer
        found = self._holes.get(key)
        if found is None:
            self.descend(1)
            try:
                found = self.readings((closer,), kinds), self.at
            except Problem as problem:
                found = problem
            self._level -= 1
            self._holes[key] = found
        if isinstance(found, Problem):
            raise found.with_traceback(None)
        readings, self.at = found
        return readings

    def _apply(self, symbols: Sequence[Symbol], args: Sequence[Readings], at: int) -> Readings:
        readings: Readings = []
        for symbol in symbols:
            chosen = [
                node
                for kind, arg in zip(symbol.kinds, args, strict=True)
                for node in arg
                if node.kind == kind
            ]
            if len(chosen) == len(args) and all(node.kind != symbol.kind for node in readings):
                readings.append(symbol.apply(chosen, at))
        if not readings:
            raise ill_sorted(symbols[0], [arg[0] for arg in args], at)
        if readings[0].depth > NESTING.maximum:
            raise NESTING.error(self.tokens.position(at))
        return readings
