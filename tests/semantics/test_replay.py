"""The replay accepts an attack, and each of its checks refuses a run that was tampered with."""

from dataclasses import replace

import pytest

from tests.semantics.runs import protocol_with, replay
from tests.support.maude_text import read
from tests.support.protocols import attack
from unbraid.model.results import Trace

# A sender, and a service that decrypts for anyone but b.
ROLES = """(+(enc(k, n(A, r))))
         & (-(B) . -(X) . (if (B neq b) then +(dec(k, X)) else +(h(X))))"""
LEAK = [
    "1 + enc(k, n(a, $1))",
    "know c",
    "2 - c",
    "2 - enc(k, n(a, $1))",
    "2 if 1",
    "2 + n(a, $1)",
]
SERVICE = ("Role2", {"B": "c", "X": "enc(k, n(a, $1))"})


def leaky(facts="n(a, r) inI", never="nil"):
    return protocol_with(ROLES, "+(enc(k, n(a, r)))", facts, never)


def refusal(result):
    assert not isinstance(result, Trace), "the replay accepted the run"
    return result


def edited(number, line):
    return [*LEAK[: number - 1], *filter(None, [line]), *LEAK[number:]]


def test_an_attack_gets_the_labels_of_the_paper():
    trace = replay(leaky(), [1, SERVICE], LEAK, r="$1")
    assert [(e.role, e.instance, e.step, e.action, e.branch) for e in trace.events] == [
        ("Role1", 1, 1, "send", 0),
        ("intruder", 0, 0, "know", 0),
        ("Role2", 1, 1, "receive", 0),
        ("Role2", 1, 2, "receive", 0),
        ("Role2", 1, 3, "test", 1),
        ("Role2", 1, 4, "send", 0),
    ]
    assert not trace.events[4].condition.equal


def test_terms_are_normalised():
    events = edited(6, "2 + dec(k, enc(k, n(a, $1)))")
    assert replay(leaky(), [1, SERVICE], events, r="$1").events[-1].term.op == "n"


def test_missing_values_are_found_by_matching():
    trace = replay(leaky(), [1, ("Role2", {})], LEAK)
    assert [var.name for var, _ in trace.instances[1].bindings] == ["B", "X"]


@pytest.mark.parametrize(
    ("events", "number", "why"),
    [
        (edited(1, "1 + enc(k, n(b, $1))"), 1, "sends another message"),
        (edited(1, "1 ~ enc(k, n(a, $1))"), 4, "has not learnt the message"),
        (edited(1, "1 - enc(k, n(a, $1))"), 1, "next step of the process is to send"),
        (edited(1, "3 + enc(k, n(a, $1))"), 1, "no instance"),
        (edited(2, None), 2, "has not learnt the message"),
        (edited(2, "know k"), 2, "neither public"),
        (edited(4, "2 - c"), 4, "does not accept"),
        (edited(5, "2 if 2"), 5, "does not hold"),
        (edited(5, "2 if 3"), 5, "no such branch"),
        (edited(5, "2 ? 1"), 5, "next step of the process is to test"),
        (edited(5, None), 5, "next step of the process is to test"),
        (edited(6, "2 + k"), 6, "sends another message"),
        (edited(6, "2 + X:Msg"), 6, "not ground"),
        (edited(6, "2 ~ n(a, $1)"), 0, "has not learnt a term"),
        (edited(6, None), 0, "has not learnt a term"),
        ([*LEAK, "1 + a"], 7, "already ended"),
        ([*LEAK[1:4], LEAK[0], *LEAK[4:]], 3, "has not learnt the message"),
    ],
)
def test_a_tampered_event_fails(events, number, why):
    failed, reason = refusal(replay(leaky(), [1, SERVICE], events, r="$1"))
    assert (failed, why in reason) == (number, True), reason


def test_a_false_guard_stops_the_run():
    protocol = protocol_with("-(A) . (A eq b) . +(k)", facts="k inI")
    events = ["know a", "1 - a", "1 if 1", "1 + k"]
    assert refusal(replay(protocol, [("Role1", {"A": "a"})], events))[0] == 3


@pytest.mark.parametrize("given", [{"A": "k"}, {}])
def test_a_value_must_have_the_sort_of_its_variable(given):
    protocol = protocol_with("+(A)", facts="k inI")
    assert refusal(replay(protocol, [("Role1", given)], ["1 + k"]))[0] == 1


PRIVATE = "sort Secret . subsort Secret < Private . op s : -> Secret ."


@pytest.mark.parametrize(
    ("value", "accepted"),
    [
        ("a", True),
        ("#Name", True),
        ("#Key", True),
        ("#Msg", True),
        ("h(a)", False),
        ("s", False),
        ("#Secret", False),
        ("#Private", False),
        ("#Fresh", False),
    ],
)
def test_what_the_intruder_knows_for_free(value, accepted):
    result = replay(protocol_with("+(a)", symbols=PRIVATE), [], [f"know {value}"])
    assert isinstance(result, Trace) == accepted


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize(("value", "accepted"), [("k", True), ("#Key", False), ("key(a)", False)])
def test_a_closed_sort_has_only_its_constants(value, accepted, given):
    protocol = protocol_with("+(h(K:Key))", symbols="op key : Name -> Key .")
    protocol = replace(protocol, signature=replace(protocol.signature, closed=frozenset({"Key"})))
    result = replay(protocol, [("Role1", {"K": value} if given else {})], [f"1 + h({value})"])
    assert isinstance(result, Trace) == accepted


def test_no_private_value_is_invented_inside_a_choice():
    protocol = protocol_with("+(X)", symbols=PRIVATE)
    assert refusal(replay(protocol, [("Role1", {"X": "h(#Secret)"})], ["1 + h(#Secret)"]))[0] == 1


class TestFreshness:
    ROLES = "(+(a) . +(h(n(a, r)))) & (+(X))"
    OWNER, GUESSER = ("Role1", {"r": "$1"}), ("Role2", {"X": "n(a, $1)"})

    def test_a_choice_may_take_a_value_that_has_been_sent(self):
        events = ["1 + a", "1 ~ h(n(a, $1))", "2 + n(a, $1)"]
        assert replay(protocol_with(self.ROLES), [self.OWNER, self.GUESSER], events).events

    def test_but_not_earlier(self):
        events = ["1 + a", "2 + n(a, $1)", "1 + h(n(a, $1))"]
        number, why = refusal(replay(protocol_with(self.ROLES), [self.OWNER, self.GUESSER], events))
        assert number == 2 and "fresh" in why

    def test_nor_one_that_nobody_owns(self):
        assert refusal(replay(protocol_with(self.ROLES), [self.GUESSER], ["1 + n(a, $1)"]))[0] == 1

    def test_the_owner_cannot_choose_it_early_either(self):
        protocol = protocol_with("+(X) . +(h(n(a, r)))")
        owner = ("Role1", {"X": "n(a, $1)", "r": "$1"})
        assert refusal(replay(protocol, [owner], ["1 + n(a, $1)", "1 + h(n(a, $1))"]))[0] == 1

    def test_a_public_term_does_not_give_it_away_early(self):
        protocol = protocol_with(self.ROLES, symbols="op tag : Fresh -> Name .")
        assert refusal(replay(protocol, [self.OWNER], ["1 + a", "know tag($1)"]))[0] == 2

    @pytest.mark.parametrize("second", ["$1", "#Fresh"])
    def test_each_owner_makes_a_value_of_its_own(self, second):
        owners = [self.OWNER, ("Role1", {"r": second})]
        _, why = refusal(replay(protocol_with(self.ROLES), owners, ["1 + a", "2 + a"]))
        assert "new value of its own" in why

    def test_an_equation_lets_another_variable_release_it(self):
        strands = ":: r :: [ nil | (X eq h(Y)), (Y eq n(a, r)), +(X), nil ]"
        protocol = read(strands=strands, rest=attack(0))
        owner = ("Role1", {"X": "h(n(a, $1))", "Y": "n(a, $1)", "r": "$1"})
        assert replay(protocol, [owner], ["1 if 1", "1 if 1", "1 + h(n(a, $1))"]).events


class TestHandOvers:
    @staticmethod
    def run(events, mode="1-1", wanted=None, child="aide"):
        strands = f""":: nil :: [ nil | +(a), {{boss -> aide ;; {mode} ;; k}}, nil ]
            & :: nil :: [ nil | {{boss -> {child} ;; {wanted or mode} ;; X}}, +(h(X)), nil ]"""
        protocol = read(symbols="ops boss aide guest : -> Role .", strands=strands, rest=attack(0))
        parent, taker = (role.name for role in protocol.roles)
        return replay(protocol, [(parent, {}), (taker, {}), (taker, {})], events)

    ONCE = ["1 + a", "1 give k", "2 take 1 k"]

    def test_a_child_names_its_parent(self):
        give, take = self.run(self.ONCE).events[1:]
        assert take.parent == (give.role, 1)

    def test_one_to_one_is_used_once(self):
        assert refusal(self.run([*self.ONCE, "3 take 1 k"]))[0] == 4

    def test_one_to_many_is_not_used_up(self):
        assert len(self.run([*self.ONCE, "3 take 1 k"], mode="1-*").events) == 4

    @pytest.mark.parametrize("change", [{"wanted": "1-*"}, {"child": "guest"}])
    def test_the_ends_must_agree(self, change):
        assert refusal(self.run(self.ONCE, **change))[0] == 3

    @pytest.mark.parametrize(
        "events",
        [
            ["1 + a", "2 take 1 k"],
            ["1 + a", "1 give k", "2 take 1 a"],
            ["1 + a", "1 give k", "2 take 3 k"],
            ["1 + a", "1 give a"],
        ],
    )
    def test_it_cannot_be_forged(self, events):
        assert refusal(self.run(events))[0] == len(events)

    def test_the_intruder_does_not_see_it(self):
        assert not self.run(self.ONCE).events[1].learnt


class TestPattern:
    def test_its_processes_run_to_their_end(self):
        protocol = protocol_with("+(a) . +(b)", "+(a) . +(b)")
        assert "not run to its end" in refusal(replay(protocol, [1], ["1 + a"]))[1]

    @pytest.mark.parametrize("instances", [[], [1, 1], [("Role1", {})]])
    def test_each_process_has_one_instance(self, instances):
        events = [f"{number} + a" for number in range(1, len(instances) + 1)]
        result = replay(protocol_with("+(a)", "+(a)"), instances, events)
        assert "exactly one instance" in refusal(result)[1]

    def test_its_processes_share_their_variables(self):
        protocol = protocol_with("+(h(X))", "+(h(A)) & +(h(A))")
        assert refusal(replay(protocol, [1, 2], ["1 + h(a)", "2 + h(b)"]))[0] == 2

    @pytest.mark.parametrize(
        ("facts", "good", "bad", "why"),
        [
            ("A inI", "c", "b", "has not learnt a term"),
            ("A !inI", "b", "c", "has learnt a term"),
            ("A != c", "b", "c", "disequality"),
            ("dec(k, enc(k, A)) != c", "b", "c", "disequality"),
            ("irr(dec(k, Y))", "a", "enc(k, a)", "reducible"),
        ],
    )
    def test_its_facts_hold(self, facts, good, bad, why):
        def run(value):
            return replay(leaky(facts), [1, SERVICE], LEAK, r="$1", A=value, Y=value)

        assert isinstance(run(good), Trace)
        assert why in refusal(run(bad))[1]

    def test_its_steps_are_in_order(self):
        strands = ":: r :: [ nil, +(a), +(n(a, r)) | nil ] & :: q :: [ nil, +(n(b, q)) | nil ]"
        protocol = read(rest=attack(0, strands, "(1st InStrand q) before (2nd InStrand r)"))
        first, second = "1 + n(a, $1)", "2 + n(b, $2)"
        assert replay(protocol, [1, 2], ["1 + a", second, first], r="$1", q="$2").events
        result = replay(protocol, [1, 2], ["1 + a", first, second], r="$1", q="$2")
        assert "order" in refusal(result)[1]

    @pytest.mark.parametrize(("name", "excluded"), [("c", True), ("a", False)])
    def test_a_never_pattern_excludes_the_run(self, name, excluded):
        never = f"never((-({name}) . -(enc(k, n(a, r))) . +(Z)) || empty)"
        result = replay(leaky(never=never), [1, SERVICE], LEAK, r="$1")
        assert (result == (0, "never pattern 1 excludes the run")) == excluded
        assert isinstance(result, Trace) != excluded

    def test_a_never_pattern_that_cannot_be_decided_lets_no_run_pass(self):
        tally = "h(" * 40 + "a" + ")" * 40
        protocol = protocol_with(
            f"+({tally})",
            never="never(+(count(X)) || empty)",
            symbols="ops count more : Msg -> Msg .",
            algebra="eq count(more(M:Msg)) = h(count(M:Msg)) . eq count(b) = a .",
        )
        assert "never pattern 1" in refusal(replay(protocol, [("Role1", {})], [f"1 + {tally}"]))[1]


class TestLabelling:
    CHOOSY = "-(A) . (if (A eq a) then (+(b) ? +(c)) else +(h(A)))"

    def test_the_choices_of_the_role_are_put_in(self):
        trace = replay(protocol_with(self.CHOOSY, "-(a) . +(c)"), [1], ["know a", "1 - a", "1 + c"])
        assert [(e.role, e.step, e.action, e.branch) for e in trace.events[1:]] == [
            ("Role1", 1, "receive", 0),
            ("Role1", 2, "test", 1),
            ("Role1", 3, "choose", 2),
            ("Role1", 4, "send", 0),
        ]
        assert (trace.instances[0].pattern, trace.instances[0].as_written) == (1, False)

    def test_a_last_test_of_the_pattern_is_one_of_the_role(self):
        protocol = protocol_with(self.CHOOSY, "-(B) . (B neq a)")
        trace = replay(protocol, [1], ["know c", "1 - c", "1 if 1"], B="c")
        assert (trace.events[-1].action, trace.events[-1].branch) == ("test", 2)

    def test_one_that_fits_no_role_runs_as_written(self):
        trace = replay(protocol_with(self.CHOOSY, "-(b) . +(c)"), [1], ["know b", "1 - b", "1 + c"])
        assert trace.instances[0].as_written

    def test_a_role_that_would_guess_the_fresh_value_is_not_taken(self):
        protocol = protocol_with("+(X) & +(h(n(A, q)))", "+(h(n(a, r)))")
        trace = replay(protocol, [1], ["1 + h(n(a, $1))"], r="$1")
        assert trace.instances[0].role == "Role2"

    @pytest.mark.parametrize(("roles", "intruder"), [("+(h(X))", False), ("+(b)", True)])
    def test_honest_roles_come_before_the_intruder(self, roles, intruder):
        protocol = protocol_with(roles, "+(h(a))", intruder=":: nil :: [ nil | +(h(Y)), nil ]")
        assert replay(protocol, [1], ["1 + h(a)"]).instances[0].intruder == intruder

    def test_the_role_that_the_pattern_names_comes_first(self):
        protocol = protocol_with("+(h(X)) & +(h(A))", "+(h(a))")
        (goal,) = protocol.goals
        named = goal.patterns[0].processes[0]._replace(role="Role2")
        goal = goal._replace(patterns=(goal.patterns[0]._replace(processes=(named,)),))
        trace = replay(replace(protocol, goals=(goal,)), [1], ["1 + h(a)"])
        assert trace.instances[0].role == "Role2"

    def test_the_role_gets_the_values_that_the_pattern_spells_out(self):
        symbols = "op _*_ : Msg Msg -> Msg [comm] ."
        for first, second in ("ab", "ba"):
            protocol = protocol_with("+(X * Y)", f"+({first} * {second})", symbols=symbols)
            (instance,) = replay(protocol, [1], ["1 + a * b"]).instances
            assert [value.op for _, value in instance.bindings] == [first, second]

    def test_the_role_fits_modulo_the_equations(self):
        protocol = protocol_with("+(dec(k, X))", "+(a)")
        ((_, value),) = replay(protocol, [1], ["1 + a"]).instances[0].bindings
        assert value.op == "enc"
