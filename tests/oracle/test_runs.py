"""The oracle finds runs that need several sessions, and its checker refuses broken ones."""

from random import Random

import pytest

from tests.differential.judge import sessions
from tests.differential.vocabulary import Vocabulary, X, Y, app, pair
from tests.oracle.ground import Algebra
from tests.oracle.printing import trace_text
from tests.oracle.runs import Invalid, Run
from tests.oracle.search import find_attack
from unbraid.model.goals import AttackPattern, Goal, Never, PatternProcess
from unbraid.model.processes import Choice, Condition, Guard, HandOver, If, Receive, Role, Send
from unbraid.model.protocol import Protocol
from unbraid.model.terms import Value, Var

A, K1, K2, S1, S2 = map(app, ["a", "k1", "k2", "s1", "s2"])
R = Var("r", "Fresh")
NONCE = app("n", A, R)


def protocol_of(*processes, theory="free"):
    words = next(w for seed in range(999) if (w := Vocabulary(Random(seed))).theory == theory)
    roles = tuple(Role(f"R{n}", process, (R,)) for n, process in enumerate(processes, 1))
    roles += tuple(words.rules)
    return Protocol("test", "", "braid", words.signature, tuple(words.equations), roles, ())


def attack(protocol, **pattern):
    return find_attack(protocol, Goal("goal", (AttackPattern(**pattern),)), effort=8000)


def seal(term, times=1):
    return seal(app("seal", term), times - 1) if times else term


def test_chain_of_sessions():
    trace = attack(protocol_of((Send(seal(S1, 5)),), (Receive(seal(X)), Send(X))), known=(S1,))
    assert sessions(trace) == 6
    assert trace_text(trace).splitlines()[-1].split() == ["R2.5", "send", "s1"]


def test_oracle_is_asked_for_a_term_that_nobody_sent():
    wanted = seal(pair(A, app("h", app("b"))))
    protocol = protocol_of((Receive(X), Send(seal(X))), (Receive(wanted), Send(S1)))
    assert sessions(attack(protocol, known=(S1,))) == 2


def test_one_instance_takes_one_branch():
    branches = Choice((Send(seal(NONCE)),), (Send(app("stamp", NONCE)),))
    protocol = protocol_of((Send(NONCE), branches))
    assert attack(protocol, known=(seal(X), app("stamp", Y)))
    assert not attack(protocol, known=(seal(X), app("stamp", X)))


def test_else_branch():
    protocol = protocol_of((Receive(X), If(Condition(X, A), (), (Send(seal(X)),))))
    assert attack(protocol, known=(seal(app("b")),))
    assert not attack(protocol, known=(seal(A),))


@pytest.mark.parametrize(("mode", "reachable"), [("1-1", False), ("1-*", True)])
def test_hand_over_feeds_as_many_children_as_its_mode_says(mode, reachable):
    give = HandOver("give", ("R1",), ("R2",), mode, NONCE)
    child = (HandOver("take", ("R1",), ("R2",), mode, X), Receive(Y), Send(seal(pair(X, Y))))
    known = seal(pair(X, A)), seal(pair(X, app("b")))
    assert bool(attack(protocol_of((give,), child), known=known)) == reachable


@pytest.mark.parametrize(
    ("theory", "sent", "known"),
    [
        ("xor-wide", [app("xor", S1, app("xor", K1, K2)), app("xor", K2, K1)], S1),
        ("hom", [app("ecb", pair(S1, S2), K1)], app("ecb", pair(S2, S1), K1)),
        (
            "dh",
            [app("exp", app("g"), app("x1")), app("x2")],
            app("exp", app("exp", app("g"), app("x2")), app("x1")),
        ),
    ],
)
def test_theories(theory, sent, known):
    assert attack(protocol_of(tuple(map(Send, sent)), theory=theory), known=(known,))
    assert not attack(protocol_of(tuple(map(Send, sent[1:])), theory=theory), known=(known,))


PROTOCOL = protocol_of(
    (Send(seal(NONCE)),), (Receive(seal(X)), Guard(Condition(X, A, False)), Send(X))
)
PATTERN = AttackPattern((PatternProcess(PROTOCOL.roles[0].process, (R,)),), known=(NONCE,))
TRACE = find_attack(PROTOCOL, Goal("goal", (PATTERN,)))


def with_events(change):
    return TRACE._replace(events=tuple(change(list(TRACE.events))))


@pytest.mark.parametrize(
    ("pattern", "trace", "why"),
    [
        (PATTERN, with_events(lambda e: [e[1], e[0], e[2]]), "too early"),
        (PATTERN, with_events(lambda e: [e[0]._replace(learnt=False), *e[1:]]), "not learnt"),
        (PATTERN, with_events(lambda e: [*e[:2], e[2]._replace(term=S1)]), "no path"),
        (PATTERN, with_events(lambda e: [*e, e[0]._replace(role="", action="know")]), "secret"),
        (PATTERN, with_events(lambda e: e[:2]), "not learnt"),
        (PATTERN, TRACE._replace(bindings=((R, A),)), "not of sort"),
        (PATTERN, TRACE._replace(bindings=((X, Value("invented", "x", "Mode")),)), "is invented"),
        (PATTERN._replace(unlearnt=(seal(NONCE),)), TRACE, "is learnt"),
        (PATTERN._replace(conditions=(Condition(NONCE, A),)), TRACE, "is false"),
        (PATTERN._replace(never=(Never(((Receive(seal(Y)),),)),)), TRACE, "never"),
        (PATTERN._replace(never=(Never(known=(seal(NONCE),)),)), TRACE, "never"),
    ],
)
def test_checker_refuses(pattern, trace, why):
    Run(Algebra(PROTOCOL), PROTOCOL.roles, PATTERN, TRACE).check_goal()
    with pytest.raises(Invalid, match=why):
        Run(Algebra(PROTOCOL), PROTOCOL.roles, pattern, trace).check_goal()
