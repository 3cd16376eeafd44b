"""Corners of the three semantics that generated protocols do not reach."""

from dataclasses import replace

import pytest

from tests.semantics.runs import protocol_with, term
from tests.support.prolog import solutions, solve
from unbraid.engine.strands import strands_term
from unbraid.engine.wire import struct
from unbraid.transform.cstr_strands import to_cstr_ss

MODULES = ["semantics/forwards", "semantics/backwards", "semantics/store"]


def ask(protocol, goal, **inputs):
    spec = strands_term(to_cstr_ss(protocol.roles))
    return solutions(protocol, goal, modules=MODULES, Spec=spec, **inputs)


def test_each_instance_has_fresh_values_of_its_own():
    step = "fw_step(Spec, 'F++&', label(_, {0}, _, send(M{0}, _)), _S{1}, _S{0})"
    goal = f"fw_initial(_S0), {step.format(1, 0)}, {step.format(2, 1)}"
    (answer,) = ask(protocol_with("+(n(a, r) ; n(a, q))"), goal)
    assert len({nonce for name in ("M1", "M2") for nonce in answer[name].args}) == 4


def test_a_strand_may_begin_with_a_guard():
    goal = "fw_initial(_S), fw_step(Spec, Rule, label(_, _, _, test(_, Held)), _S, _)"
    (answer,) = ask(protocol_with("(h(X) eq h(a)) . +(X)"), goal)
    assert answer["Rule"] == "Fif&" and answer["Held"].name == "eq"


@pytest.mark.parametrize(
    ("pairs", "left"),
    [
        (["a != b"], 0),
        (["X != a"], 1),
        (["X != a", "a != X"], 1),
        (["X != a", "X != b"], 2),
        (["X != X"], None),
        (["dec(k, enc(k, X)) != X"], None),
        (["K:Key != k"], None),
        (["X != a", "h(K:Key) != h(k)"], None),
    ],
)
def test_the_store(pairs, left):
    protocol = protocol_with("+(X)")
    protocol = replace(protocol, signature=replace(protocol.signature, closed=frozenset({"Key"})))
    psi = [struct("neq", *(term(protocol, side) for side in p.split(" != "))) for p in pairs]
    found = solve(protocol, "satisfiable(Psi, Left)", modules=MODULES, Psi=psi)
    assert (found and len(found["Left"])) == left


@pytest.mark.parametrize(
    ("roles", "pattern", "facts", "reachable"),
    [
        ("+(enc(k, n(a, r))) & (-(X) . +(dec(k, X)))", "empty", "n(a, q) inI", True),
        ("+(enc(k, n(a, r)))", "empty", "n(a, q) inI", False),
        ("-(A) . (A neq a) . +(h(A))", "empty", "h(b) inI", True),
        ("-(A) . (A neq a) . +(h(A))", "empty", "h(a) inI", False),
        ("+(h(A))", "empty", "h(B) inI, (B != a)", True),
        ("+(h(a))", "empty", "h(B) inI, (B != a)", False),
        ("+(n(a, r) ; n(a, q))", "empty", "(X ; X) inI", False),
        ("+(a)", "-(K:Key)", "empty", True),
        ("+(h(n(a, r)))", "+(enc(k, n(a, q)))", "h(n(a, q)) inI", False),
    ],
)
def test_narrowing_reaches_an_initial_state_only_if_there_is_a_run(
    roles, pattern, facts, reachable
):
    goal = """goal_pattern(_, _, _P), bw_attack_state(_P, _S0), between(0, 4, _N),
              length(_Rules, _N),
              foldl({Spec}/[_R, _A, _B]>>bw_step(Spec, _R, _, _A, _B), _Rules, _S0, _S),
              bw_initial(_S), !"""
    assert bool(ask(protocol_with(roles, pattern, facts), goal)) == reachable
