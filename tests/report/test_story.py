"""Attacks as numbered messages, with the intruder's steps folded."""

import pytest

from tests.support.stories import BRANCHES, HAND_OVER, LONG, LOWE, attack
from unbraid.model.results import Event
from unbraid.model.terms import App
from unbraid.report.delivery import promptly
from unbraid.report.text import goal_text


def told(text):
    return [" ".join(line.split()) for line in goal_text(*attack(text)).split("\n")[1:] if line]


def reasons(text):
    return [line[2:] for line in told(text) if line.startswith("- ")]


def test_lowes_attack():
    assert told(LOWE) == [
        "Init#1 A = a, B = i",
        "Resp#1 A = a, B = b (named by the goal)",
        "1. Init#1 -> intruder pk(i, a ; NA1)",
        "2. intruder -> Resp#1 pk(b, a ; NA1) [forged]",
        "- takes a ; NA1 out of message 1 by applying sk(i, X)",
        "- builds message 2 from b and a ; NA1",
        "3. Resp#1 -> Init#1 pk(a, NA1 ; NB1)",
        "4. Init#1 -> intruder pk(i, NB1)",
        "5. intruder -> Resp#1 pk(b, NB1) [forged]",
        "- takes NB1 out of message 4 by applying sk(i, X)",
        "- builds message 5 from b and NB1",
        "intruder knows NB1",
    ]


def test_branches_come_with_their_reasons():
    assert told(BRANCHES)[2:] == [
        "Client#1 chooses branch 3 of 3 (line 5)",
        "1. Client#1 -> Server#1 enc(k, legacy)",
        "Server#1 takes the else branch, as M ≠ fast (here legacy ≠ fast)",
        "2. intruder -> Server#1 enc(k, legacy) [forwards 1]",
        "Server#1 checks L = legacy",
        "Server#1 checks M = L (both are legacy)",
        "3. Server#1 -> intruder S1",
        "intruder knows S1 from message 3",
    ]


def test_a_hand_over_bypasses_the_intruder():
    assert "2. Parent#1 -> Child#1 S1 [handed over]" in told(HAND_OVER)


def test_a_long_repeated_term_is_written_once():
    lines = told(LONG)
    assert "3. Client#1 -> Server#1 enc(k, T1)" in lines
    transcript = "client_hello_of_the_handshake ; N1 ; server_hello_of_the_handshake ; M1"
    assert lines[-2:] == ["where", f"T1 = hash({transcript})"]


def test_a_short_name_is_never_one_of_the_users():
    assert told(LONG.replace("finished", "T1"))[-1].startswith("T2 = hash(")


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        (
            "fresh N, M, K: Nonce . +(a ; enc(K, N ; M) ; K) . -hash(M ; hash(N))",
            [
                "takes K1 out of message 1",
                "takes M1 and N1 out of message 1 with K1",
                "builds message 2 from M1 and N1",
            ],
        ),
        (
            "-(X: Nonce ; Y: Key)",
            ["makes up #nonce1 and #key1", "builds message 1 from #nonce1 and #key1"],
        ),
        (
            "fresh N: Nonce . +enc(key(i, a), hash(N)) . -hash(N)",
            ["knows key(i, a) from the start", "takes message 2 out of message 1 with key(i, a)"],
        ),
        (
            "fresh N, M: Nonce . +(N xor M) . +M . -N",
            ["takes message 3 out of message 1 with M1"],
        ),
    ],
    ids=["chains", "invented", "initial", "sum"],
)
def test_small_steps_are_folded(role, expected):
    theories = "pairs, hashes, shared_key" + ", xor" * ("xor" in role)
    assert reasons(f"use {theories}\nrole R = {role}\nattack g: R") == expected


TWO_IN_FLIGHT = """
private const one, two: Msg
attack g: instance +one . +two  instance -one . -two
"""


def test_a_message_in_flight_is_drawn_as_one_arrow():
    def event(role, action, name):
        return Event(role, 1, 0, action, App(name), learnt=action == "send")

    sends = [event("A", "send", name) for name in "xy"]
    receives = [event("B", "receive", name) for name in "xy"]
    assert promptly(sends + receives) == [sends[0], receives[0], sends[1], receives[1]]
    crossed = sends + receives[::-1]
    assert promptly(crossed) == crossed


def test_an_order_that_the_goal_asks_for_is_kept():
    lines = told(f"{TWO_IN_FLIGHT} order 1, 2 before 2, 1")
    assert [line.split()[-1] for line in lines[-4:]] == ["one", "two", "1]", "2]"]


def test_a_tall_tower_of_constructors_is_one_sentence():
    tower = "hash(" * 40 + "N" + ")" * 40
    text = f"use hashes\nrole R = fresh N: Nonce . +N . -{tower}\nattack g: R"
    assert reasons(text) == ["builds message 2 from N1"]
