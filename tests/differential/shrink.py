"""Makes a failing case smaller for as long as it still fails."""

from dataclasses import replace

from unbraid.model.processes import Choice, Guard, If, actions, terms_of
from unbraid.model.signature import MSG
from unbraid.model.sorts import least_sort
from unbraid.model.terms import App, subterms

# A public constant and a secret one, to stand in for larger terms.
PLAIN = ("a", "k1")


def shrink(protocol, fails):
    """`protocol` has one goal, and `fails(protocol)` holds of it and of the result."""
    position, progress = 0, False
    while True:
        candidates = list(_protocols(protocol))
        index = next((n for n in range(position, len(candidates)) if fails(candidates[n])), None)
        if index is not None:
            protocol, position, progress = candidates[index], index, True
        elif progress:
            position, progress = 0, False
        else:
            bare = _without_unused_operators(protocol)
            return bare if fails(bare) else protocol


def _shorter(items):
    return (items[:n] + items[n + 1 :] for n in range(len(items)))


def _changed(items, smaller):
    for n, item in enumerate(items):
        for new in smaller(item):
            yield (*items[:n], new, *items[n + 1 :])


def _protocols(protocol):
    (goal,) = protocol.goals
    signature = protocol.signature

    def roles(role):
        return (role._replace(process=p) for p in _processes(signature, role.process) if p)

    for fewer in _shorter(protocol.roles):
        yield replace(protocol, roles=fewer)
    for fewer in _shorter(protocol.equations):
        yield replace(protocol, equations=fewer)
    simpler = _changed(goal.patterns, lambda pattern: _patterns(signature, pattern))
    for patterns in filter(None, (*_shorter(goal.patterns), *simpler)):
        yield replace(protocol, goals=(goal._replace(patterns=patterns),))
    for changed in _changed(protocol.roles, roles):
        yield replace(protocol, roles=changed)


def _patterns(signature, pattern):
    def processes(owner):
        return (owner._replace(process=p) for p in _processes(signature, owner.process) if p)

    # Steps are ordered by their numbers, so processes stay as they are until the order is gone.
    fields = ["before", "never", "conditions", "unlearnt", "known", "irreducible"]
    for field in fields if pattern.before else [*fields, "processes"]:
        for fewer in _shorter(getattr(pattern, field)):
            yield pattern._replace(**{field: fewer})
    for changed in () if pattern.before else _changed(pattern.processes, processes):
        yield pattern._replace(processes=changed)
    for changed in _changed(pattern.known, lambda term: _terms(signature, term)):
        yield pattern._replace(known=changed)


def _processes(signature, process):
    yield from _shorter(process)
    for n, action in enumerate(process):
        if isinstance(action, Choice | If):
            for branch in (action.first, action.second):
                yield (*process[:n], *branch, *process[n + 1 :])
    yield from _changed(process, lambda action: _actions(signature, action))


def _actions(signature, action):
    if isinstance(action, Choice | If):
        yield from (replace(action, first=p) for p in _processes(signature, action.first))
        yield from (replace(action, second=p) for p in _processes(signature, action.second))
    if isinstance(action, Guard | If):
        for left, right in _changed(action.condition[:2], lambda term: _terms(signature, term)):
            yield replace(action, condition=action.condition._replace(left=left, right=right))
    elif not isinstance(action, Choice):
        yield from (replace(action, term=term) for term in _terms(signature, action.term))


def _terms(signature, term):
    """Smaller messages."""
    for smaller in _pruned(signature, term):
        sort = least_sort(signature, smaller)
        if sort and signature.leq(sort, MSG):
            yield smaller


def _pruned(signature, term):
    if isinstance(term, App) and term.args:
        yield from (*term.args, *(App(key) for key in PLAIN if key in signature.operators))
        for args in _changed(term.args, lambda arg: _pruned(signature, arg)):
            yield App(term.op, args)


def _without_unused_operators(protocol):
    patterns = protocol.goals[0].patterns
    nevers = [never for pattern in patterns for never in pattern.never]
    processes = [owner.process for owner in protocol.roles]
    processes += [owner.process for pattern in patterns for owner in pattern.processes]
    processes += [process for never in nevers for process in never.processes]
    terms = [term for process in processes for a in actions(process) for term in terms_of(a)]
    terms += [side for equation in protocol.equations for side in equation[:2]]
    for owner in (*patterns, *nevers):
        terms += [*owner.known, *(side for c in owner.conditions for side in c[:2])]
    terms += [term for pattern in patterns for term in (*pattern.unlearnt, *pattern.irreducible)]
    signature = protocol.signature
    used = {part.op for term in terms for part in subterms(term) if isinstance(part, App)}
    operators = signature.operators
    used |= {operators[key].identity.op for key in used if operators[key].identity}
    used |= {key for key, op in operators.items() if op.ranks[0].result in signature.closed}
    kept = {key: operator for key, operator in operators.items() if key in used}
    return replace(protocol, signature=replace(signature, operators=kept))
