"""A protocol as the term that `load_protocol/1` takes."""

from __future__ import annotations

from collections.abc import Iterable

from unbraid.engine.wire import USER_PREFIX, Message, Struct, pair, struct
from unbraid.model.goals import AttackPattern, Never
from unbraid.model.processes import (
    Action,
    Choice,
    Condition,
    Guard,
    If,
    Process,
    Receive,
    Role,
    Send,
    actions,
    terms_of,
)
from unbraid.model.protocol import Protocol
from unbraid.model.signature import Operator
from unbraid.model.terms import App, Term, Var


def protocol_text(protocol: Protocol) -> str:
    """The message that carries the protocol."""
    message = Message(plain=True)
    roles = [pair(role.name, _role(role)) for role in protocol.roles]
    goals = [
        struct("goal", goal.name, goal.wanted.value, [_pattern(p) for p in goal.patterns])
        for goal in protocol.goals
    ]
    message.encode([roles, goals])
    sorts = [pair(variable, variable.sort) for variable in message.variables]
    return message.text(struct("protocol", _theory(protocol), sorts, roles, goals))


def role_variables(role: Role) -> tuple[Var, ...]:
    """The role's variables, in the order in which Prolog lists their values."""
    return _variables([*_terms(role.process), *role.fresh])


def pattern_variables(pattern: AttackPattern) -> tuple[Var, ...]:
    """The variables outside never patterns, in the order in which Prolog lists their values."""
    terms = [term for p in pattern.processes for term in (*_terms(p.process), *p.fresh)]
    terms += [*pattern.known, *pattern.unlearnt, *pattern.irreducible]
    terms += [side for c in pattern.conditions for side in (c.left, c.right)]
    return _variables(terms)


def condition_term(condition: Condition) -> Struct:
    return struct("eq" if condition.equal else "neq", condition.left, condition.right)


def _terms(process: Process) -> list[Term]:
    return [term for action in actions(process) for term in terms_of(action)]


def _variables(terms: list[Term]) -> tuple[Var, ...]:
    """In order of first occurrence. A shared subterm is entered once."""
    found: dict[Var, None] = {}
    entered: set[int] = set()
    stack = terms[::-1]
    while stack:
        term = stack.pop()
        if isinstance(term, Var):
            found[term] = None
        elif isinstance(term, App) and id(term) not in entered:
            entered.add(id(term))
            stack += term.args[::-1]
    return tuple(found)


def _theory(protocol: Protocol) -> Struct:
    signature = protocol.signature
    sorts = [
        struct(
            "sort",
            sort,
            sorted(signature.below[sort]),
            "closed" if sort in signature.closed else "open",
        )
        for sort in signature.sorts
    ]
    operators = [_operator(key, operator) for key, operator in signature.operators.items()]
    equations = [
        struct(
            "equation", number, left, right, [pair(v, v.sort) for v in _variables([left, right])]
        )
        for number, (left, right, _) in enumerate(protocol.equations, 1)
    ]
    return struct("theory", sorts, operators, equations)


def _operator(key: str, operator: Operator) -> Struct:
    axioms: list[object] = [*["assoc"] * operator.assoc, *["comm"] * operator.comm]
    if operator.identity is not None:
        axioms.append(struct("identity", operator.identity))
    ranks = [pair(rank.args, rank.result) for rank in operator.ranks]
    return struct("operator", USER_PREFIX + key, operator.arity, ranks, axioms)


def _named(variables: Iterable[Var]) -> list[Struct]:
    return [pair(variable.name, variable) for variable in variables]


def _role(role: Role) -> Struct:
    kind = "intruder" if role.intruder else "honest"
    return struct("role", kind, _named(role_variables(role)), role.fresh, _process(role.process))


def _process(process: Process) -> list[Struct]:
    return [action_term(action) for action in process]


def action_term(action: Action) -> Struct:
    if isinstance(action, Send):
        return struct("send", action.term)
    if isinstance(action, Receive):
        return struct("receive", action.term)
    if isinstance(action, Guard):
        return struct("guard", condition_term(action.condition))
    if isinstance(action, Choice):
        return struct("choice", _process(action.first), _process(action.second))
    if isinstance(action, If):
        branches = _process(action.first), _process(action.second)
        return struct("if", condition_term(action.condition), *branches)
    uses = "once" if action.mode == "1-1" else "many"
    link = struct("link", action.parents, action.children, uses)
    return struct(action.direction, link, action.term)


def _pattern(pattern: AttackPattern) -> Struct:
    processes = [
        struct("process", () if p.role is None else p.role, p.fresh, _process(p.process))
        for p in pattern.processes
    ]
    facts = [
        *(struct("known", term) for term in pattern.known),
        *(struct("unlearnt", term) for term in pattern.unlearnt),
        *map(condition_term, pattern.conditions),
        *(struct("irreducible", term) for term in pattern.irreducible),
        *(struct("before", pair(*first), pair(*second)) for first, second in pattern.before),
    ]
    nevers = [_never(never) for never in pattern.never]
    return struct("pattern", _named(pattern_variables(pattern)), processes, facts, nevers)


def _never(never: Never) -> Struct:
    label = [] if never.role is None else [struct("role", never.role)]
    processes = [label + _process(process) for process in never.processes]
    return struct("never", processes, never.known, [condition_term(c) for c in never.conditions])
