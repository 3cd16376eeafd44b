"""Runs written by hand, for the replay.

An event is a line: `1 + term` (sent and learnt), `1 ~ term` (sent and ignored), `1 - term`,
`1 ? branch`, `1 if branch`, `1 give term`, `2 take 1 term`, or `know term`. In a term, `$1` is a
fresh value and `#Key` an invented one.
"""

import re

from tests.support.maude_text import read
from tests.support.prolog import solve
from unbraid.engine.encoding import pattern_variables, role_variables
from unbraid.engine.traces import trace_from, trace_term
from unbraid.engine.wire import struct
from unbraid.model.terms import Value, substitute, variables
from unbraid.syntax.reader import parse_term

CANCEL = "eq dec(K:Key, enc(K:Key, M:Msg)) = M:Msg [variant] ."


def protocol_with(roles, pattern="empty", facts="empty", never="nil", **parts):
    """Roles and a goal 0, written as Maude-NPA processes."""
    goal = f"eq ATTACK-PROCESS(0) = {pattern} || {facts} || {never} [nonexec] ."
    return read(processes=roles, rest=goal, **{"algebra": CANCEL} | parts)


def term(protocol, text):
    written = re.sub(r"#(\w+)", r"new:\1", re.sub(r"\$(\d+)", r"made\1:Fresh", text))
    parsed = parse_term(protocol, written)
    values = {
        var: Value("invented" if var.name == "new" else "fresh", var.name, var.sort)
        for var in variables(parsed)
        if re.fullmatch(r"new|made\d+", var.name)
    }
    return substitute(parsed, values)


def replay(protocol, instances, events, **pattern_values):
    """A `Trace`, or the number of the failing event and the reason.

    Each instance is a pattern process's number, or a role's name with the values of its variables.
    """
    goal = protocol.goals[0]
    roles = {role.name: role for role in protocol.roles}

    def values(of, given):
        return [term(protocol, given[v.name]) if v.name in given else None for v in of]

    def instance(number, origin):
        if isinstance(origin, int):
            return struct("instance", number, struct("pattern", origin), [])
        name, given = origin
        own = values(role_variables(roles[name]), given)
        return struct("instance", number, struct("role", name), own)

    run = struct(
        "run",
        1,
        values(pattern_variables(goal.patterns[0]), pattern_values),
        [instance(*numbered) for numbered in enumerate(instances, 1)],
        [_event(protocol, line) for line in events],
    )
    return _result(protocol, "replay(Goal, Given, Result)", run)


def recheck(protocol, trace):
    saved = trace_term(protocol, trace, protocol.goals[0])
    return _result(protocol, "recheck(Goal, Given, Result)", saved)


def _result(protocol, query, given):
    goal = protocol.goals[0]
    found = solve(protocol, query, modules=["semantics/replay"], Goal=goal.name, Given=given)
    result = found["Result"]
    return trace_from(protocol, result.args[0], goal) if result.name == "ok" else result.args


def _event(protocol, line):
    if line.startswith("know "):
        return struct("know", term(protocol, line.removeprefix("know ")))
    number, kind, rest = line.split(" ", 2)
    who = int(number)
    if kind in ("?", "if"):
        return struct("choose" if kind == "?" else "test", who, int(rest))
    if kind in ("+", "~"):
        return struct("send", who, term(protocol, rest), "learnt" if kind == "+" else "ignored")
    if kind == "take":
        parent, text = rest.split(" ", 1)
        return struct("take", who, term(protocol, text), int(parent))
    return struct("receive" if kind == "-" else "give", who, term(protocol, rest))
