"""Reads terms: resolves names, applies precedence, expands macros and checks sorts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from unbraid.model.diagnostics import Position
from unbraid.model.processes import Condition
from unbraid.model.signature import MSG, Operator
from unbraid.model.sorts import result_sort
from unbraid.model.spelling import DECLARATIONS
from unbraid.model.terms import App, Term, Var
from unbraid.syntax.braid.includes import providers
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.scope import INVALID, Scope, Typed
from unbraid.syntax.limits import EXPANDED_SIZE, NESTING

#: The values of `let` names and of parameters.
Locals: TypeAlias = Mapping[str, Typed]

_STEP_WORDS = ("+", "-", "if", "check", "fresh", "any", "let", "mark", "do", "give", "take")


class _Operand(NamedTuple):
    typed: Typed
    position: Position


class TermReader:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.context = scope.context
        self._expanding: list[str] = []
        self._depth = 0

    def term(self, node: Node, local: Locals) -> Typed:
        """A whole term, which counts towards the size of the model."""
        typed = self._term(node, local).typed
        if not self.scope.gathering:
            self.context.count_symbols(typed.size, node.position)
        return typed

    def message(self, node: Node, local: Locals) -> Term:
        typed = self.term(node, local)
        self.scope.require(typed, (MSG,))
        if typed.sort and not self.context.signature.leq(typed.sort, MSG):
            message = f"this term has sort {typed.sort}, which is not a message"
            self._error(message, node.position, "Put it inside a function that makes a message.")
        return typed.term

    def condition(self, left: Typed, right: Typed, equal: bool, position: Position) -> Condition:
        below, kinds = self.context.signature.below, self.context.kinds
        if left.sort and right.sort:
            message = f"a term of sort {left.sort} is never equal to one of sort {right.sort}"
            remedy = "Check the sorts of the variables."
            plain = all(not (isinstance(t, App) and t.args) for t in (left.term, right.term))
            variable = isinstance(left.term, Var) or isinstance(right.term, Var)
            if kinds[left.sort] != kinds[right.sort]:
                self._error(message, position, remedy)
            elif plain and variable and not below[left.sort] & below[right.sort]:
                self.scope.problems.warn(message, position, remedy)
        return Condition(left.term, right.term, equal)

    def arguments(self, definition: Node, call: Node, group: Node | None, local: Locals) -> Locals:
        """The values of the parameters of a macro or a process."""
        self.context.count_expansion(call.position)
        names = [parameter.text for parameter in definition.inside("parameters")]
        values = [self._term(arg, local).typed for arg in (group.children if group else ())]
        if len(values) != len(names):
            self._wrong_arity(call, [len(names)], len(values))
            values = [INVALID] * len(names)
        return dict(zip(names, values, strict=True))

    def _term(self, node: Node, local: Locals) -> _Operand:
        """Operands alternate with infix operators. An operator waits until a looser one comes."""
        self._depth += 1
        NESTING.check(self._depth, node.position)
        items = list(reversed(node.children))
        operands = [self._operand(items, local, node)]
        waiting: list[tuple[str | None, Position]] = []
        while items:
            item = items[-1]
            key = self._infix(item)
            if key or item.kind == "SYMBOL":
                items.pop()
            while waiting and self._applies_first(waiting[-1][0], key, item.position):
                self._reduce(waiting, operands)
            waiting.append((key, item.position))
            operands.append(self._operand(items, local, item))
            if not key and item.kind != "SYMBOL":
                break
        while waiting:
            self._reduce(waiting, operands)
        self._depth -= 1
        return operands[0]

    def _reduce(self, waiting: list[tuple[str | None, Position]], operands: list[_Operand]) -> None:
        key, position = waiting.pop()
        right, left = operands.pop(), operands.pop()
        operands.append(_Operand(self._apply(key, (left, right), position), left.position))

    def _infix(self, item: Node) -> str | None:
        name = item.name.text if item.kind == "word" else item.text
        if key := self.context.keys.get(f"_{name}_", {}).get(2):
            return key
        problems = self.scope.problems
        if name in _STEP_WORDS:
            self._error(f"unexpected `{name}`", item.position, "Put a `.` between two steps.")
        elif item.kind == "SYMBOL":
            remedy = providers(name) or f"Declare it with `infix {name} : Msg, Msg -> Msg`."
            if name.startswith("//"):
                remedy = "A comment starts with `#`."
            problems.unknown("operator", name, item.position, (), remedy.strip())
        else:
            hint = providers(name) or problems.suggest(
                name, DECLARATIONS * (item.position.column < 2)
            )
            remedy = hint or "Put an operator such as `;` or a comma before it."
            self._error(f"unexpected `{name or '('}` after a term", item.position, remedy.strip())
        return None

    def _applies_first(self, earlier: str | None, later: str | None, position: Position) -> bool:
        if not earlier or not later:
            return True
        first, second = self.context.operators[earlier], self.context.operators[later]
        if first.precedence != second.precedence:
            return first.precedence < second.precedence
        if first.gather[1:] == second.gather[:1]:
            message = f"it is unclear how `{first.name[1:-1]}` and `{second.name[1:-1]}` nest here"
            self._error(message, position, "Add brackets, or declare `left` or `right`.")
        return first.gather[1:] == "e"

    def _operand(self, items: list[Node], local: Locals, before: Node) -> _Operand:
        if not items or items[-1].kind == "SYMBOL":
            position = items.pop().position if items else before.position
            self._error("an operator lacks one of its two terms", position, "Add the term.")
            items.clear()
            return _Operand(INVALID, position)
        item = items.pop()
        if item.kind == "group":
            parts = [self._term(part, local) for part in item.children]
            if len(parts) > 1:
                remedy = "Commas separate the arguments of a function. Pair terms with `;`."
                self._error("a comma is not an operator", item.position, remedy)
            return _Operand(parts[0].typed if len(parts) == 1 else INVALID, item.position)
        group = items.pop() if items and items[-1].kind == "group" else None
        return _Operand(self._word(item, group, local), item.position)

    def _word(self, word: Node, group: Node | None, local: Locals) -> Typed:
        name, owned = word.name.text, word.find("owner")
        keys = self.context.keys.get(name, {})
        if owned or not (group or name in local or self.context.is_declared(word.name)):
            if group:
                self._error("unexpected `(`", group.position, "Put an operator before it.")
            return self._variable(word)
        if not group and name in local:
            typed = local[name]
        elif name in self.context.macros:
            typed = self._expand(word, group, local)
        else:
            args = [self._term(arg, local) for arg in (group.children if group else ())]
            if not keys:
                self._unknown_function(word.name)
            elif len(args) not in keys:
                self._wrong_arity(word, list(keys), len(args))
            typed = self._apply(keys.get(len(args)), args, word.position)
        if word.find("chosen") or word.find("annotation"):
            remedy = "Only a variable takes `?` or a sort. For a choice, put a space before `?`."
            self._error(f"`{name}` is not a variable", word.position, remedy)
        return typed

    def _variable(self, word: Node) -> Typed:
        name = word.name.text
        if self._expanding:
            known = [p.text for p in self.context.macros[self._expanding[-1]].inside("parameters")]
            remedy = "A macro may use its parameters and the declared names only."
            self.scope.problems.unknown("name", name, word.position, known, remedy)
            return INVALID
        if name in self.scope.lets and not word.find("owner"):
            remedy = "It lasts from its `let` to the end of that branch."
            self._error(f"the name {name} has no value here", word.position, remedy)
            return INVALID
        return self.scope.outer(word) or self.scope.variable(word)

    def _expand(self, word: Node, group: Node | None, local: Locals) -> Typed:
        name = word.name.text
        macro = self.context.macros[name]
        arguments = self.arguments(macro, word, group, local)
        if name in self._expanding:
            message = f"macro `{name}` is defined by itself"
            self._error(message, word.position, "Use a function with equations instead.")
            return INVALID
        self._expanding.append(name)
        typed = self._term(macro.children[-1], arguments).typed
        self._expanding.pop()
        return typed

    def _apply(self, key: str | None, args: Sequence[_Operand], position: Position) -> Typed:
        """Without a key the term is wrong, but keeps its variables for the other checks."""
        size = 1 + sum(arg.typed.size for arg in args)
        depth = 1 + max((arg.typed.depth for arg in args), default=0)
        EXPANDED_SIZE.check(size, position)
        NESTING.check(depth, position)
        sort = self._sort(self.context.operators[key], args) if key else None
        return Typed(App(key or "?", tuple(arg.typed.term for arg in args)), sort, size, depth)

    def _sort(self, operator: Operator, args: Sequence[_Operand]) -> str | None:
        signature = self.context.signature
        places = [{rank.args[n] for rank in operator.ranks} for n in range(len(args))]
        if operator.comm:
            places = [places[0] | places[1]] * 2
        for arg, allowed in zip(args, places, strict=True):
            self.scope.require(arg.typed, allowed)
        sorts = [arg.typed.sort for arg in args if arg.typed.sort]
        if len(sorts) < len(args):
            return None
        if sort := result_sort(signature, operator, sorts):
            return sort
        wrong = next(
            (
                arg
                for arg, found, allowed in zip(args, sorts, places, strict=True)
                if not any(signature.leq(found, top) for top in allowed)
            ),
            args[0],
        )
        takes = " or ".join(f"({', '.join(rank.args)})" for rank in operator.ranks)
        message = f"`{_shown(operator)}` takes {takes}, but is given ({', '.join(sorts)})"
        self._error(message, wrong.position, "Check the order and the sorts of the arguments.")
        return None

    def _unknown_function(self, name: Node) -> None:
        known = [*self.context.keys, *self.context.macros]
        remedy = f"Declare it with `function {name.text}: SORTS -> SORT`."
        if provider := providers(name.text):
            known, remedy = [], provider.strip()
        elif name.text in self.context.processes:
            known, remedy = [], f"It is a process. As a step, write `do {name.text}(...)`."
        self.scope.problems.unknown("function", name.text, name.position, known, remedy)

    def _wrong_arity(self, call: Node, arities: list[int], given: int) -> None:
        takes = " or ".join(map(str, arities)) + (" argument" if arities == [1] else " arguments")
        message = f"`{call.name.text}` takes {takes}, but is given {given}"
        self._error(message, call.position, "Commas separate arguments, and `;` joins messages.")

    def _error(self, message: str, position: Position, remedy: str) -> None:
        self.scope.problems.error(message, position, remedy)


def _shown(operator: Operator) -> str:
    return operator.name[1:-1] if operator.mixfix else operator.name
