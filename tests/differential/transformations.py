"""Changes to a specification that leave its verdicts alone."""

from dataclasses import replace

from unbraid.model.processes import Choice, HandOver, If, map_terms
from unbraid.model.signature import FRESH, MSG, PRIVATE, PUBLIC, Rank, Signature
from unbraid.model.terms import App, Var


def reordered_roles(protocol):
    return replace(protocol, roles=protocol.roles[::-1])


def reordered_equations(protocol):
    return replace(protocol, equations=protocol.equations[::-1])


def swapped_branches(protocol):
    """Swaps the branches of each choice, and of each `if` together with its condition."""

    def swapped(action):
        if not isinstance(action, Choice | If):
            return action
        first, second = (tuple(map(swapped, branch)) for branch in (action.first, action.second))
        if isinstance(action, Choice):
            return Choice(second, first)
        if first and second:
            return If(action.condition.negated(), second, first)
        return If(action.condition, first, second)

    roles = (role._replace(process=tuple(map(swapped, role.process))) for role in protocol.roles)
    return replace(protocol, roles=tuple(roles))


def renamed_symbols(protocol):
    """Renames operators, sorts, variables and roles, so that they also sort in reverse order."""

    def name(old):
        if old in (None, MSG, PUBLIC, PRIVATE, FRESH):
            return old
        return "".join(chr(0x4FFF - ord(letter)) for letter in old)

    def term(old):
        if isinstance(old, Var):
            return Var(name(old.name), name(old.sort))
        return App(name(old.op), terms(old.args))

    def terms(old):
        return tuple(map(term, old))

    def process(old):
        # Hand-overs stand at the top level only.
        return tuple(
            replace(a, parents=tuple(map(name, a.parents)), children=tuple(map(name, a.children)))
            if isinstance(a, HandOver)
            else a
            for a in map_terms(old, term)
        )

    def owner(old, **fields):
        return old._replace(process=process(old.process), fresh=terms(old.fresh), **fields)

    def facts(old, **fields):
        conditions = tuple(condition.map(term) for condition in old.conditions)
        return old._replace(known=terms(old.known), conditions=conditions, **fields)

    def pattern(old):
        return facts(
            old,
            processes=tuple(owner(p, role=name(p.role)) for p in old.processes),
            unlearnt=terms(old.unlearnt),
            irreducible=terms(old.irreducible),
            never=tuple(
                facts(never, processes=tuple(map(process, never.processes)), role=name(never.role))
                for never in old.never
            ),
        )

    def operator(old):
        ranks = tuple(Rank(tuple(map(name, rank.args)), name(rank.result)) for rank in old.ranks)
        identity = old.identity and term(old.identity)
        return old._replace(name=name(old.name), ranks=ranks, identity=identity)

    signature = protocol.signature
    return replace(
        protocol,
        signature=Signature(
            tuple(map(name, signature.sorts[::-1])),
            tuple((name(lower), name(upper)) for lower, upper in signature.subsorts),
            {name(key): operator(old) for key, old in reversed(signature.operators.items())},
            frozenset(map(name, signature.closed)),
        ),
        equations=tuple(
            e._replace(left=term(e.left), right=term(e.right)) for e in protocol.equations
        ),
        roles=tuple(owner(role, name=name(role.name)) for role in protocol.roles),
        goals=tuple(g._replace(patterns=tuple(map(pattern, g.patterns))) for g in protocol.goals),
    )


TRANSFORMATIONS = (renamed_symbols, reordered_roles, reordered_equations, swapped_branches)
