"""Ground terms in normal form. Equal terms are one object, so `is` decides the theory."""

from functools import reduce

from tests.oracle.matching import Ground, Open, match_axioms
from unbraid.model.signature import FRESH, PRIVATE
from unbraid.model.terms import App, Value, Var, variables


class Algebra:
    """The terms of one protocol."""

    def __init__(self, protocol):
        self.signature = signature = protocol.signature
        self.operators = signature.operators
        self.above = {
            sort: frozenset(upper for upper in signature.sorts if signature.leq(sort, upper))
            for sort in signature.sorts
        }
        self.interned, self.normal, self.rules, self.units, self.zeros = {}, {}, {}, {}, {}
        self.result_sorts, self.patterns = {}, {}
        for key, operator in self.operators.items():
            if operator.identity is not None:
                self.units[key] = self.pattern(operator.identity)
        for left, right, _ in protocol.equations:
            if self._is_exclusive_or(left, right, protocol.equations):
                self.zeros[left.op] = self.pattern(right)
            self._add_equation(left, right)
        self.normal.clear()
        self.patterns.clear()

    def _is_exclusive_or(self, left, zero, equations):
        """The equation is `X * X = zero`, and zero is the unit. Counting is then enough."""
        operator = self.operators[left.op]
        if not (operator.assoc and operator.comm and left.args[0] == left.args[1]):
            return False
        return operator.identity == zero or any(
            other.op == left.op and isinstance(var, Var) and set(other.args) == {var, zero}
            for other, var, _ in equations
        )

    def _add_equation(self, left, right):
        operator = self.operators[left.op]
        sides = [(left, right)]
        if operator.assoc:
            # A rule also applies to a part of a longer list.
            before, after = Var("before", None), Var("after", None)
            sides += [tuple(App(left.op, (side, after)) for side in sides[0])]
            if not operator.comm:
                sides += [tuple(App(left.op, (before, side)) for side in pair) for pair in sides]
        self.rules.setdefault(left.op, []).extend(
            (self._open(lhs), self._open(rhs)) for lhs, rhs in sides
        )

    def _open(self, term):
        """A pattern in which nothing is evaluated yet."""
        if isinstance(term, Var):
            return term
        return self._join(term, [self._open(arg) for arg in term.args])

    def _join(self, term, args):
        if self.operators[term.op].assoc:
            args = [
                part
                for arg in args
                for part in (arg.args if type(arg) is Open and arg.op == term.op else (arg,))
            ]
        return Open(term.op, tuple(args), variables(term))

    def pattern(self, term):
        """A model term, with its ground parts evaluated."""
        if isinstance(term, Var):
            return term
        if isinstance(term, Value):
            return self.interned.get(term) or self._intern(term, term, (), self.above[term.sort])
        found = self.patterns.get(term)
        if found is None:
            args = tuple(map(self.pattern, term.args))
            ground = all(type(arg) is Ground for arg in args)
            found = self.apply(term.op, args) if ground else self._join(term, args)
            self.patterns[term] = found
        return found

    def evaluate(self, pattern, values):
        """The normal form of an instance, or None while a variable has no value."""
        kind = type(pattern)
        if kind is Ground:
            return pattern
        if kind is Var:
            return values.get(pattern)
        args = []
        for arg in pattern.args:
            value = values.get(arg) if type(arg) is Var else self.evaluate(arg, values)
            if value is None:
                return None
            args.append(value)
        return self.apply(pattern.op, tuple(args))

    def value(self, term, values):
        return self.evaluate(self.pattern(term), values)

    def apply(self, op, args):
        """The normal form of an operator applied to normal forms."""
        result = self.normal.get((op, args))
        if result is None:
            result = self.normal[op, args] = self._rewrite(op, args)
        return result

    def _rewrite(self, op, args):
        if op in self.zeros:
            zero, odd = self.zeros[op], {}
            for operand in self._flatten(op, args):
                if operand is not zero and odd.pop(operand, None) is None:
                    odd[operand] = operand
            return self.build(op, tuple(odd)) if odd else zero
        term = self.build(op, args)
        if term.op == op:
            for left, right in self.rules.get(op, ()):
                for values in match_axioms(self, left, term, {}):
                    return self.evaluate(right, values)
        return term

    def _flatten(self, op, args):
        return [part for arg in args for part in (arg.args if arg.op == op else (arg,))]

    def build(self, op, args):
        """The term modulo the operator's axioms, with no equation applied."""
        operator = self.operators[op]
        if operator.assoc:
            args = self._flatten(op, args)
        if op in self.units:
            args = [arg for arg in args if arg is not self.units[op]] or [self.units[op]]
        if operator.arity == 2 and len(args) == 1:
            return args[0]
        args = tuple(sorted(args, key=lambda arg: arg.number) if operator.comm else args)
        if (op, args) in self.interned:
            return self.interned[op, args]
        arg_sorts = [arg.sorts for arg in args]
        if operator.assoc:
            sorts = reduce(lambda left, right: self._sorts(op, (left, right)), arg_sorts)
        else:
            sorts = self._sorts(op, tuple(arg_sorts))
        return self._intern((op, args), op, args, sorts)

    def _sorts(self, op, arg_sorts):
        if (op, arg_sorts) not in self.result_sorts:
            operator = self.operators[op]
            orders = (arg_sorts, arg_sorts[::-1]) if operator.comm else (arg_sorts,)
            self.result_sorts[op, arg_sorts] = frozenset(
                sort
                for rank in operator.ranks
                for order in orders
                if all(wanted in has for wanted, has in zip(rank.args, order, strict=True))
                for sort in self.above[rank.result]
            )
        return self.result_sorts[op, arg_sorts]

    def _intern(self, key, op, args, sorts):
        term = self.interned[key] = Ground(op, args, sorts, len(self.interned))
        return term

    def can_invent(self, sort):
        return PRIVATE not in self.above[sort] and not self.above[sort] & self.signature.closed

    def fresh(self, name):
        return self.pattern(Value("fresh", name, FRESH))

    def least_sort(self, term):
        return max(sorted(term.sorts), key=lambda sort: len(self.above[sort]))

    def is_normal(self, term, values):
        """No equation applies anywhere in this instance of a model term."""
        if not isinstance(term, App):
            return True
        args = tuple(self.value(arg, values) for arg in term.args)
        return self.build(term.op, args) is self.apply(term.op, args) and all(
            self.is_normal(arg, values) for arg in term.args
        )

    def model(self, term):
        """Back to a model term."""
        if isinstance(term.op, Value):
            return term.op
        args = [self.model(arg) for arg in term.args]
        if self.operators[term.op].assoc:
            return reduce(lambda right, left: App(term.op, (left, right)), reversed(args))
        return App(term.op, tuple(args))
