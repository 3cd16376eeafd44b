"""Matching against ground terms: exact modulo axioms, a good guess modulo equations."""

from itertools import islice
from typing import NamedTuple

from unbraid.model.terms import Value, Var


class Ground:
    """An interned term. `op` is a key or a `Value`; associative arguments are flattened."""

    __slots__ = ("op", "args", "sorts", "number", "size", "fresh")

    def __init__(self, op, args, sorts, number):
        self.op, self.args, self.sorts, self.number = op, args, sorts, number
        self.size = 1
        self.fresh = (self,) if type(op) is Value and op.kind == "fresh" else ()
        for arg in args:
            self.size += arg.size
            self.fresh += arg.fresh

    def __repr__(self):
        name = self.op.name if type(self.op) is Value else self.op
        return f"{name}({', '.join(map(repr, self.args))})" if self.args else name


class Open(NamedTuple):
    """An operator applied to patterns: variables, ground terms and others like itself."""

    op: str
    args: tuple
    variables: tuple


def match_axioms(algebra, pattern, term, values):
    """Every extension of `values` that makes the pattern the term, using no equation."""
    return _match(algebra, pattern, term, values, 0)


def match(algebra, pattern, term, values):
    """Some extensions of `values` under which the term is the pattern's normal form."""
    return [
        found
        for found in _match(algebra, pattern, term, values, 2)
        if algebra.evaluate(pattern, found) is term
    ]


def _match(algebra, pattern, term, values, depth):
    kind = type(pattern)
    if kind is Ground:
        return (values,) if pattern is term else ()
    if kind is Var:
        bound = values.get(pattern)
        if bound is None and (pattern.sort in term.sorts or pattern.sort is None):
            return ({**values, pattern: term},)
        return (values,) if bound is term else ()
    op = pattern.op
    if depth and op in algebra.rules:
        ground = algebra.evaluate(pattern, values)
        if ground is not None:
            return (values,) if ground is term else ()
        undone = _undo(algebra, pattern, term, values, depth - 1)
        return [*_match_root(algebra, pattern, term, values, depth), *undone]
    return _match_root(algebra, pattern, term, values, depth)


def _match_root(algebra, pattern, term, values, depth):
    op = pattern.op
    if term.op == op:
        operands = term.args
    elif op in algebra.units:
        operands = () if term is algebra.units[op] else (term,)
    else:
        return ()
    operator = algebra.operators[op]
    if operator.assoc or operator.comm or op in algebra.units:
        patterns = pattern.args
        if operator.comm:
            patterns = sorted(patterns, key=lambda p: type(p) is Var and p not in values)
        return list(islice(_share_out(algebra, op, patterns, operands, values, depth), 64))
    return _match_all(algebra, pattern.args, operands, values, depth)


def _match_all(algebra, patterns, terms, values, depth):
    found = (values,)
    for pattern, term in zip(patterns, terms, strict=True):
        if len(found) == 1:
            found = _match(algebra, pattern, term, found[0], depth)
        else:
            found = [new for old in found for new in _match(algebra, pattern, term, old, depth)]
        if not found:
            break
    return found


def _share_out(algebra, op, patterns, operands, values, depth):
    """Gives each pattern its share of the operands."""
    if not patterns:
        if not operands:
            yield values
        return
    operator, count = algebra.operators[op], len(operands)
    largest = count if operator.assoc or op in algebra.units else 1
    sizes = range(0 if op in algebra.units else 1, min(largest, count) + 1)
    for size in sizes if len(patterns) > 1 else [count] if count in sizes else []:
        for taken in _selections(operands, size) if operator.comm else [range(size)]:
            share = tuple(operands[index] for index in taken)
            part = share[0] if size == 1 else algebra.build(op, share)
            for found in _match(algebra, patterns[0], part, values, depth):
                rest = tuple(t for index, t in enumerate(operands) if index not in taken)
                yield from _share_out(algebra, op, patterns[1:], rest, found, depth)


def _selections(operands, size, start=0):
    """Indices of each multiset of that size, once however often an operand is repeated."""
    if not size:
        yield ()
        return
    for index in range(start, len(operands) - size + 1):
        if index == start or operands[index] is not operands[index - 1]:
            for rest in _selections(operands, size - 1, index + 1):
                yield (index, *rest)


def _undo(algebra, pattern, term, values, depth):
    """Guesses the redex that became the term."""
    op = pattern.op
    args = [algebra.evaluate(arg, values) for arg in pattern.args]
    if op in algebra.zeros:
        if args.count(None) == 1:
            rest = algebra.apply(op, (term, *(arg for arg in args if arg is not None)))
            yield from _match(algebra, pattern.args[args.index(None)], rest, values, depth)
        return
    for left, right in algebra.rules[op]:
        if len(left.args) != len(args):
            continue
        fixed = [index for index, arg in enumerate(args) if arg is not None]
        lefts, terms = [left.args[index] for index in fixed], [args[index] for index in fixed]
        for rule_values in _match_all(algebra, [right, *lefts], [term, *terms], {}, depth):
            redex = [algebra.evaluate(arg, rule_values) for arg in left.args]
            if None not in redex:
                yield from _match_all(algebra, pattern.args, redex, values, depth)
