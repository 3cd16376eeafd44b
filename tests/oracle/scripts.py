"""Paths of a process, cut into blocks and shaped so that good ground values are easy to guess.

`-X . +d(k, X)` is of interest when X is some `e(k, M)`, so that case gets a script of its own
beside the plain one. Shapes only guide guesses: a wrong one loses an attack and cannot make one.
"""

from itertools import count
from typing import NamedTuple

from tests.oracle.runs import action_name, paths
from unbraid.model.processes import Guard, terms_of
from unbraid.model.terms import App, Var, substitute, subterms, variables

SHAPES_PER_PATH = 8


class Block(NamedTuple):
    """Inputs and conditions up to the next output, which run at once.

    `messages` holds (action name, action, pattern); `binds` gives the patterns of the process's
    variables that first occur here; `receives` has the most telling pattern first.
    """

    messages: tuple
    conditions: tuple
    binds: tuple
    fresh: tuple
    variables: tuple
    receives: tuple
    take: object
    output: object


class Script(NamedTuple):
    """`owner` is a role, or the pattern process with this `number`."""

    owner: object
    number: int | None
    blocks: tuple


def scripts(algebra, equations, owner, number=None):
    for path in paths(owner.process):
        actions = [action for _, action in path]
        own = variables(*(term for action in actions for term in terms_of(action)), *owner.fresh)
        plain = App("", (App("", own), *(App("", terms_of(action)) for action in actions)))
        for shape in _shapes(algebra, equations, actions, plain, owner.fresh):
            images = dict(zip(own, shape.args[0].args, strict=True))
            blocks = _blocks(algebra, actions, shape.args[1:], images, owner.fresh)
            yield Script(owner, number, tuple(blocks))


def _blocks(algebra, actions, shaped, images, fresh):
    ends = [n + 1 for n, action in enumerate(actions) if action_name(action) in ("send", "give")]
    ends += [] if ends[-1:] == [len(actions)] else [len(actions)]
    seen = set()
    for start, end in zip([0, *ends], ends, strict=False):
        messages, conditions, mentioned = [], [], []
        for action, terms in zip(actions[start:end], shaped[start:end], strict=True):
            patterns = [algebra.pattern(term) for term in terms.args]
            mentioned += terms_of(action)
            if isinstance(action, Guard):
                conditions.append((*patterns, action.condition.equal))
            else:
                messages.append((action_name(action), action, patterns[0]))
        new = [var for var in variables(*mentioned) if var not in seen]
        seen.update(new)
        needed = variables(*shaped[start:end], *(images[var] for var in new))
        receives = [pattern for name, _, pattern in messages if name == "receive"]
        yield Block(
            tuple(messages),
            tuple(conditions),
            tuple((var, algebra.pattern(images[var])) for var in new),
            tuple(var for var in needed if var in fresh),
            needed,
            tuple(sorted(receives, key=lambda p: -len(getattr(p, "variables", ())))),
            messages[0] if messages and messages[0][0] == "take" else None,
            messages[-1][2] if messages and messages[-1][0] in ("send", "give") else None,
        )


def _shapes(algebra, equations, actions, plain, fresh):
    """The path as one term: as written, with redexes made, and with its equalities built in."""
    shapes, names = [plain], count()
    for shape in shapes:
        for part in dict.fromkeys(subterms(App("", shape.args[1:]))):
            for left, right, _ in equations if isinstance(part, App) and variables(part) else ():
                if part.op != left.op or len(shapes) >= SHAPES_PER_PATH:
                    continue
                apart = {var: Var(f"#{next(names)}", var.sort) for var in variables(left)}
                overlay = _overlay(algebra, [(part, substitute(left, apart))], fresh)
                if overlay is not None:
                    body = [_replace(terms, part, substitute(right, apart)) for terms in shape.args]
                    shapes.append(substitute(App("", (shape.args[0], *body[1:])), overlay))
    found = {}
    for shape in shapes:
        solved = shape
        for index, action in enumerate(actions, 1):
            if isinstance(action, Guard) and action.condition.equal:
                overlay = _overlay(algebra, [solved.args[index].args], fresh)
                solved = substitute(solved, overlay or {})
        found[solved] = True
        if algebra.rules or algebra.units:
            found[shape] = True
    return list(found)


def _replace(term, old, new):
    if term == old:
        return new
    if isinstance(term, App):
        return App(term.op, tuple(_replace(arg, old, new) for arg in term.args))
    return term


def _overlay(algebra, pairs, fresh):
    """Values that make each pair the same text, or None."""
    values = {}
    while pairs:
        left, right = (substitute(term, values) for term in pairs.pop())
        if left == right:
            continue
        for var, term in ((right, left), (left, right)):
            if isinstance(var, Var) and var not in fresh and _may_hold(algebra, var, term):
                values = {v: substitute(t, {var: term}) for v, t in values.items()} | {var: term}
                break
        else:
            if not (isinstance(left, App) and isinstance(right, App) and left.op == right.op):
                return None
            pairs += zip(left.args, right.args, strict=True)
    return values


def _may_hold(algebra, var, term):
    if isinstance(term, Var):
        return var.sort in algebra.above[term.sort]
    ranks = algebra.operators[term.op].ranks
    return var not in variables(term) and any(var.sort in algebra.above[r.result] for r in ranks)
