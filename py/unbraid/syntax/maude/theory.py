"""Decides which equations are macros and which the theory, and what stays in the signature."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

from unbraid.model.signature import Equation, Operator, Rank, Signature
from unbraid.model.terms import App, Var
from unbraid.syntax.maude import builtins
from unbraid.syntax.maude.declarations import Declarations
from unbraid.syntax.maude.grammar import Grammar
from unbraid.syntax.maude.macros import Macros, Rule
from unbraid.syntax.maude.modules import ALGEBRAIC, SPECIFICATION, SYMBOLS
from unbraid.syntax.maude.nodes import Node, Symbol
from unbraid.syntax.maude.roles import RoleBuilder, unexpanded
from unbraid.syntax.maude.terms import TermParser
from unbraid.syntax.maude.tokens import END, Problem, quoted


class Theory:
    """Sorts the rules of a file.

    Those of the algebraic module are the theory, and those of the specification module macros.
    A rule of the symbols module holds in both, so it is a macro, and part of the theory too
    unless expansion does away with its operator.
    """

    def __init__(self, declarations: Declarations, grammar: Grammar, rules: Sequence[Rule]) -> None:
        self._declarations, self._grammar, self._rules = declarations, grammar, rules
        self._tokens = tokens = declarations.tokens
        self._units: dict[str, Node] = {}
        for key, attributes in declarations.attributes.items():
            if attributes.unit:
                symbol, parser = (
                    grammar.symbols[key],
                    TermParser(tokens, grammar, {}, *attributes.unit),
                )
                self._units[key] = parser.term(symbol.kind)
                parser.expect(END)
                if len(attributes.sides) == 2 or symbol.operator.comm:
                    symbol.unit = self._units[key]
        macros = [rule for rule in rules if not (_always_theory(rule) or self._is_idle(rule))]
        self.macros = Macros(tokens, grammar, macros)
        shared = [rule for rule in macros if rule.layer == SYMBOLS]
        self._shared = Macros(tokens, grammar, shared)
        self._vanishing = {rule.symbol for rule in macros if _covers(rule, grammar.signature)}

    def finish(self, builder: RoleBuilder) -> tuple[Signature, tuple[Equation, ...]]:
        """The signature and theory, once the builder has seen every role and goal."""
        builder.used += self._units.values()
        waiting = [rule for rule in self._rules if not _needs_kinds(rule)]
        equations: dict[int, Equation] = {}
        used: dict[Symbol, Node] = {}
        while True:
            while builder.used:
                nodes = builder.used.pop().walk()
                used.update((node.head, node) for node in nodes if isinstance(node.head, Symbol))
            ready = [rule for rule in waiting if self._in_theory(rule, used)]
            if not ready:
                break
            equations.update((rule.at, self._equation(rule, builder)) for rule in ready)
            waiting = [rule for rule in waiting if rule.at not in equations]
        for symbol, node in used.items():
            is_macro = symbol in self.macros.rules or not _is_message_operator(symbol.operator)
            if is_macro and self._declarations.layers.get(symbol.key) == SPECIFICATION:
                self._tokens.report(unexpanded(symbol, node))
        signature = self._signature(used)
        written = [equations[at] for at in sorted(equations)]
        return signature, (*written, *self._axioms(signature))

    def _is_idle(self, rule: Rule) -> bool:
        """Maude never applies a `nonexec` macro, which leaves an operator of the symbols free."""
        declared_in = self._declarations.layers.get(rule.symbol.key)
        if "nonexec" not in rule.attributes or declared_in == SPECIFICATION:
            return False
        remedy = f"Drop `nonexec` to make it a macro, or move it to {ALGEBRAIC}."
        self._tokens.warn(rule.at, "this equation has no effect", remedy)
        return True

    def _in_theory(self, rule: Rule, used: dict[Symbol, Node]) -> bool:
        if rule.layer != SYMBOLS or _always_theory(rule):
            return _always_theory(rule)
        return _is_message_operator(rule.symbol.operator) and (
            rule.symbol in used or rule.symbol not in self._vanishing
        )

    def _equation(self, rule: Rule, builder: RoleBuilder) -> Equation:
        if "owise" in rule.attributes:
            message = "`owise` is not supported in the equational theory"
            self._tokens.report(Problem(rule.at, message, "Write out the cases that it covers."))
        left = rule.symbol.apply([self._shared.expand(arg) for arg in rule.left.args], rule.at)
        right = self._shared.expand(rule.right)
        position = self._tokens.position(rule.at)
        return Equation(builder.term(left, None), builder.term(right, None), position)

    def _signature(self, used: dict[Symbol, Node]) -> Signature:
        whole = self._grammar.signature
        operators = {}
        for key, symbol in self._grammar.symbols.items():
            ranks = tuple(dict.fromkeys(_sorted_ranks(symbol.operator, whole)))
            if ranks and (symbol in used or self._stands_unused(symbol)):
                unit = symbol.unit.term() if symbol.unit else None
                operators[key] = symbol.operator._replace(ranks=ranks, identity=unit)
        subsorts = tuple(pair for pair in whole.subsorts if not pair[1].startswith("["))
        needed = {sort for pair in subsorts for sort in pair}
        needed.update(s for o in operators.values() for r in o.ranks for s in (*r.args, r.result))
        optional = {builtins.ROLE, builtins.BOOL, *builtins.FORMS} - needed
        sorts = tuple(s for s in whole.sorts if s not in optional and not s.startswith("["))
        return Signature(sorts, subsorts, operators)

    def _stands_unused(self, symbol: Symbol) -> bool:
        """Whether an operator that nothing mentions still makes values for variables to take."""
        if self._declarations.layers.get(symbol.key, SPECIFICATION) == SPECIFICATION:
            return False
        is_label = symbol.kind == builtins.ROLE and not symbol.kinds
        return _is_message_operator(symbol.operator) and not (is_label or symbol in self._vanishing)

    def _axioms(self, signature: Signature) -> Iterable[Equation]:
        """The attributes that the model states as equations: `idem` and one-sided identities."""
        for key, attributes in self._declarations.attributes.items():
            if key not in signature.operators:
                continue
            operator, position = signature.operators[key], self._tokens.position(attributes.at)
            for first, second in (rank.args for rank in operator.ranks if operator.arity == 2):
                if "idem" in attributes.flags:
                    if first != second:
                        message = f"`idem` needs equal argument sorts for {quoted(operator.name)}"
                        raise Problem(attributes.at, message, "State it as an equation.")
                    x = Var("X", first)
                    yield Equation(App(key, (x, x)), x, position)
                if key in self._units and operator.identity is None:
                    unit, on_left = self._units[key].term(), attributes.sides == ("left",)
                    x = Var("X", second if on_left else first)
                    yield Equation(App(key, (unit, x) if on_left else (x, unit)), x, position)


def _always_theory(rule: Rule) -> bool:
    marked = not rule.attributes.isdisjoint(("variant", "nonexec"))
    return rule.layer == ALGEBRAIC or (rule.layer == SYMBOLS and marked)


def _needs_kinds(rule: Rule) -> bool:
    """Whether the left side has an operator that gives no sort, so that it fits no message."""
    symbols = (node.head for node in rule.left.walk() if isinstance(node.head, Symbol))
    return any(all(r.result.startswith("[") for r in s.operator.ranks) for s in symbols)


def _covers(rule: Rule, signature: Signature) -> bool:
    """Whether the rule rewrites every well-sorted call of its operator."""
    parameters = [arg.head for arg in rule.left.args if isinstance(arg.head, Var)]
    sorts = [parameter.sort for parameter in parameters]
    return len(set(parameters)) == len(rule.left.args) and all(
        all(map(signature.leq, rank.args, sorts)) for rank in rule.symbol.operator.ranks
    )


def _is_message_operator(operator: Operator) -> bool:
    rank = operator.ranks[0]
    return builtins.FORMS.isdisjoint((*rank.args, rank.result))


def _sorted_ranks(operator: Operator, signature: Signature) -> Iterable[Rank]:
    """The ranks that give a sort, with each kind among the arguments replaced by its top sorts."""
    for rank in operator.ranks:
        if not rank.result.startswith("["):
            choices = [_tops(s, signature) if s.startswith("[") else [s] for s in rank.args]
            yield from (Rank(args, rank.result) for args in product(*choices))


def _tops(kind: str, signature: Signature) -> list[str]:
    lower = {lower for lower, upper in signature.subsorts if upper != kind}
    return [sort for sort, upper in signature.subsorts if upper == kind and sort not in lower]
