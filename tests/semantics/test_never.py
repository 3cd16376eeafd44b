"""Which histories a never pattern matches."""

import pytest

from tests.semantics.runs import protocol_with, term
from tests.support.prolog import solve
from unbraid.engine.wire import struct

PROTOCOL = protocol_with(
    "+(X ; Y ; A)", symbols="sort Code . subsort Code < Private . ops one two : -> Code ."
)


def step(text):
    if text[0] in "+-":
        return struct("send" if text[0] == "+" else "receive", term(PROTOCOL, text[1:]))
    if text.startswith("role "):
        return struct("role", text.removeprefix("role "))
    return struct("guard", condition(text))


def condition(text):
    left, sign, right = text.partition(" != " if " != " in text else " = ")
    return struct("eq" if sign == " = " else "neq", term(PROTOCOL, left), term(PROTOCOL, right))


def matches(processes, histories, wanted=(), known=(), conditions=()):
    never = struct(
        "never",
        [list(map(step, process)) for process in processes],
        [term(PROTOCOL, text) for text in wanted],
        list(map(condition, conditions)),
    )
    query = "term_variables(N, _Vs), never_matches(N, Hs, Known), term_variables(N, _Vs)"
    inputs = {
        "N": never,
        "Hs": [list(map(step, history)) for history in histories],
        "Known": [term(PROTOCOL, text) for text in known],
    }
    return solve(PROTOCOL, query, modules=["semantics/never"], **inputs) is not None


@pytest.mark.parametrize(
    ("processes", "histories", "expected"),
    [
        ([["-X", "+h(X)"]], [["-a", "+h(a)"]], True),
        ([["-X", "+h(X)"]], [["-a", "+h(b)"]], False),
        ([["-X"]], [["-a", "+h(a)"]], True),
        ([["+h(X)"]], [["-a", "+h(a)"]], False),
        ([["-X", "+Y"]], [["-a"]], False),
        ([["+X"]], [["-a"]], False),
        ([["+A"]], [["+k"]], False),
        ([["+X"], ["+X"]], [["+a"]], False),
        ([["+X"], ["+X"]], [["+a"], ["+b"], ["+a"]], True),
        ([["+X"], ["+a"]], [["+a"], ["+b"]], True),
        ([["+dec(k, X)", "+X"]], [["+a", "+enc(k, a)"]], True),
        ([["+dec(k, enc(k, a))"]], [["+a"]], True),
        ([["-X", "X = h(Y)", "+Y"]], [["-h(a)", "+a"]], True),
        ([["-X", "X = h(Y)", "+Y"]], [["-h(a)", "+b"]], False),
        ([["-X", "X != a"]], [["-a"], ["-b"]], True),
        ([["-X", "X != a"]], [["-a"]], False),
        ([["role R", "+X"]], [["role R", "+a"]], True),
        ([["role R", "+X"]], [["role S", "+a"], ["+a"]], False),
        ([["+X"]], [["role S", "+a"]], True),
    ],
)
def test_processes(processes, histories, expected):
    assert matches(processes, histories) == expected


def test_knowledge_shares_wildcards_with_the_processes():
    assert matches([["+h(X)"]], [["+h(a)"]], ["X"], ["b", "a"])
    assert not matches([["+h(X)"]], [["+h(a)"]], ["X"], ["b"])


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        (["A != a", "A != b", "A != c"], True),
        (["C:Code != one"], True),
        (["C:Code != one", "C:Code != two"], False),
        (["X = h(Y)", "X != h(Y)"], False),
    ],
)
def test_wildcards_in_conditions_are_existential(conditions, expected):
    assert matches([], [], conditions=conditions) == expected
