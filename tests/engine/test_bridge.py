"""Terms and requests on their way to Prolog and back."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.maude_text import read
from tests.support.prolog import solutions, solve
from tests.support.protocols import attack
from unbraid.engine import bridge
from unbraid.engine.errors import RequestFault, Stopped
from unbraid.engine.wire import struct
from unbraid.model.terms import App, Value, Var

PLAIN = read(strands=":: r :: [ nil | +(n(A, r)), -(X ; A), nil ]")
AWKWARD = ["halt", "'", "[]", "$VAR", ":-", "\\", "a'), halt, ('", "\0\n\x1b", "é😀", "{}", "[|]"]


@pytest.mark.parametrize("name", [*AWKWARD, "$fresh", "$shared", "serve", "u:k"])
def test_an_operator_of_any_name_stays_data(name):
    term = App(name, (App("a"), App(name, (App("b"), App("c")))))
    assert solve(PLAIN, "Out = In", In=term)["Out"] == term


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.text() | st.sampled_from(AWKWARD))
def test_an_atom_comes_back_as_it_went(text):
    reply = solve(PLAIN, "atom(In), atom_length(In, Length), Out = In", In=text)
    assert reply == {"Length": len(text), "Out": text}


def test_shared_subterms_stay_shared_both_ways():
    term = App("a")
    for _ in range(3000):
        term = App("_;_", (term, term))
    back = solve(PLAIN, "Out = In", In=term)["Out"]
    depth = 0
    while back.args:
        assert back.args[0] is back.args[1]
        back, depth = back.args[0], depth + 1
    assert depth == 3000


def test_variables_keep_their_sorts_and_their_identity():
    name, message = Var("A", "Name"), Var("A", "Msg")
    first, second, third = solve(PLAIN, "Out = In", In=[name, message, name])["Out"]
    assert (first.sort, second.sort) == ("Name", "Msg")
    assert first == third


def test_values_get_short_names_that_no_operator_has():
    protocol = read(symbols="op r1 : -> Msg .")
    values = [Value("fresh", "x", "Fresh"), Value("fresh", "y", "Fresh")]
    values += [Value("invented", "x", "Nonce"), values[0]]
    names = [value.name for value in solve(protocol, "Out = In", In=values)["Out"]]
    assert names == ["r2", "r3", "nonce1", "r2"]


def test_each_look_up_of_a_role_is_a_new_copy():
    goal = "role(N, role(_, _V, _, _)), role(N, role(_, _W, _, _)), _V \\== _W, _V =@= _W"
    assert len(solutions(PLAIN, goal)) == 1


def test_never_patterns_share_the_goals_variables_but_not_their_wildcards():
    strand = "(:: nil :: [ nil | -(X), +(Y), nil ] & S:StrandSet || K:IntruderKnowledge)"
    protocol = read(rest=attack(0, known="h(X) inI", never=f"never({strand} {strand})"))
    shape = "[never([[receive(_X1), send(_Y1)]], _, _), never([[receive(_X2), send(_Y2)]], _, _)]"
    goal = f"goal_pattern(G, 1, pattern([_-_X], _, _, {shape})), _X == _X1, _X == _X2, _Y1 \\== _Y2"
    assert solutions(protocol, goal) == [{"G": "0"}]


def test_a_protocol_is_loaded_again_only_after_another():
    def stamp(protocol):
        return solve(protocol, "loaded(Stamp)")["Stamp"]

    first = stamp(PLAIN)
    assert stamp(PLAIN) == first
    assert solve(read(), "role(_, _)") is None
    assert stamp(PLAIN) != first


def test_a_request_outside_the_table_of_areas_is_refused():
    with pytest.raises(RequestFault, match="area"):
        bridge.call(PLAIN, "system", "halt")
    with pytest.raises(RequestFault, match="analysis"):
        bridge.call(PLAIN, "analysis", struct("halt", 1))


def test_an_exception_is_a_fault_and_prolog_goes_on():
    with pytest.raises(RequestFault, match="boom"):
        solve(PLAIN, "throw(boom)")
    assert solve(PLAIN, "X = 1") == {"X": 1}


@pytest.mark.parametrize("goal", ["repeat, fail", "catch((repeat, fail), _, true), repeat, fail"])
def test_the_deadline_stops_a_request_and_not_the_next(goal):
    with pytest.raises(Stopped, match="time"):
        solve(PLAIN, goal, timeout=0.2)
    assert solve(PLAIN, "forall(between(1, 500000, _), true), X = 1") == {"X": 1}


@pytest.mark.parametrize(
    "goal",
    [
        "length(_, 100000000)",
        "setup_call_cleanup(true, (repeat, recorda(ballast, _), fail), "
        "forall(recorded(ballast, _, _R), erase(_R)))",
    ],
    ids=["stacks", "heap"],
)
def test_the_memory_limit_stops_a_request(goal):
    with pytest.raises(Stopped, match="memory"):
        solve(PLAIN, goal, megabytes=16, timeout=100)
    assert solve(PLAIN, "X = 1") == {"X": 1}


def test_signals_do_not_disturb_a_request_that_redirects_its_output(monkeypatch, capfd):
    monkeypatch.setattr(bridge, "_TICK_SECONDS", 0.0005)
    real = bridge._watch
    monkeypatch.setattr(bridge, "_watch", lambda *args: real(*args[:3], lambda _: None))
    goal = "forall(between(1, 100000, _N), with_output_to(string(_), write(_N)))"
    assert solve(PLAIN, goal, modules=["bridge/analysis"]) == {}
    assert capfd.readouterr().err == ""


def test_threads_each_see_their_own_protocol():
    def count_roles(number):
        protocol = read(strands=" & ".join([":: nil :: [ nil | +(a), nil ]"] * number))
        return len(solutions(protocol, "role(N, _)"))

    numbers = list(range(1, 7)) * 4
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(count_roles, numbers)) == numbers
