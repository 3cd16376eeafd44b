"""A saved attack, checked again against the same specification or a changed one."""

import pytest

from tests.semantics.runs import protocol_with, recheck, replay, term
from unbraid.model.results import Trace

SENDER = "(+(a) ? +(enc(k, n(A, r))))"
SERVICE = "(-(B) . -(X) . (B neq b) . +(dec(k, X)))"
EVENTS = [
    "1 + enc(k, n(a, $1))",
    "know c",
    "2 - c",
    "2 - enc(k, n(a, $1))",
    "2 if 1",
    "2 + n(a, $1)",
]


def version(service=SERVICE, sender=SENDER, pattern="+(enc(k, n(a, r)))", **parts):
    return protocol_with(f"{sender} & {service}", pattern, **{"facts": "n(a, r) inI"} | parts)


@pytest.fixture(scope="module")
def saved():
    return replay(version(), [1, ("Role2", {})], EVENTS)


def with_event(trace, index, **changes):
    events = list(trace.events)
    events[index] = events[index]._replace(**changes)
    return trace._replace(events=tuple(events))


def outline(trace):
    return [(e.role, e.step, e.action, e.branch) for e in trace.events]


def test_it_still_runs(saved):
    assert outline(saved)[0] == ("Role1", 1, "choose", 2)
    assert outline(recheck(version(), saved)) == outline(saved)


def test_its_values_are_not_needed(saved):
    bare = saved._replace(
        bindings=(), instances=tuple(i._replace(bindings=()) for i in saved.instances)
    )
    again = recheck(version(), bare)
    assert [len(i.bindings) for i in again.instances] == [2, 2] and again.bindings


def test_stale_values_do_no_harm(saved):
    swapped = "(-(A) . -(B:Msg) . (A neq b) . +(dec(k, B:Msg)))"
    assert isinstance(recheck(version(swapped), saved), Trace)
    wrong = tuple((var, term(version(), "a")) for var, _ in saved.instances[1].bindings)
    stale = saved._replace(
        instances=(saved.instances[0], saved.instances[1]._replace(bindings=wrong))
    )
    assert isinstance(recheck(version(), stale), Trace)


@pytest.mark.parametrize(
    ("change", "number"),
    [
        ({"service": "(-(B) . -(X) . (B neq c) . +(dec(k, X)))"}, 6),
        ({"service": "(-(B) . -(h(X)) . (B neq b) . +(dec(k, X)))"}, 5),
        ({"service": "(-(B) . -(X) . (B neq b) . +(h(dec(k, X))))"}, 7),
        ({"sender": "(+(enc(k, n(A, r))) ? +(a))"}, 2),
        ({"pattern": "+(enc(k, n(b, r)))"}, 0),
        ({"facts": "k inI"}, 0),
        ({"never": "never((-(c) . -(Y) . +(Z)) || empty)"}, 0),
    ],
)
def test_a_fix_stops_it_at_the_step_that_changed(saved, change, number):
    result = recheck(version(**change), saved)
    assert not isinstance(result, Trace) and result[0] == number, result


def test_a_removed_role_stops_it(saved):
    protocol = protocol_with(SENDER, "+(enc(k, n(a, r)))", "n(a, r) inI")
    assert recheck(protocol, saved) == (4, "the specification has no role Role2")


def test_a_tampered_choice_of_a_labelled_pattern_process_fails(saved):
    assert recheck(version(), with_event(saved, 0, branch=1))[0] == 2


def test_a_tampered_condition_fails(saved):
    condition = saved.events[5].condition._replace(left=term(version(), "a"))
    assert recheck(version(), with_event(saved, 5, condition=condition))[0] == 6


def test_a_process_that_fits_no_role_is_checked_as_written():
    protocol = protocol_with("+(a)", "-(A) . (A neq a) . +(h(A))")
    trace = replay(protocol, [1], ["know b", "1 - b", "1 if 1", "1 + h(b)"])
    assert recheck(protocol, trace).instances[0].as_written
    assert recheck(protocol, with_event(trace, 3, term=term(protocol, "h(a)")))[0] == 4
