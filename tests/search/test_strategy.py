"""What the order of the search promises: smallest attacks, and no blow-up on choices."""

import pytest

import unbraid
from tests.support.braid_text import read


def only_result(text, **options):
    (result,) = unbraid.analyze(read(text), **options).results
    return result


def sessions(result):
    return sum(not instance.intruder for instance in result.trace.instances)


def test_the_attack_has_the_fewest_sessions():
    result = only_result("""
        private const s, t1, t2, t3: Msg
        role Long1 = +t1
        role Long2 = -t1 . +t2
        role Long3 = -t2 . +s
        role Short1 = +t3
        role Short2 = -t3 . +s
        attack leak: knows s
    """)
    assert {i.role for i in result.trace.instances if not i.intruder} == {"Short1", "Short2"}


def test_lemmas_do_not_hide_a_long_attack():
    chain = "next(" * 25 + "a" + ")" * 25
    result = only_result(f"""
        private const k: Key
        private const s: Msg
        function next: Msg -> Msg
        role Start = +enc(k, a)
        role Count = -enc(k, X) . +enc(k, next(X))
        role Vault = -enc(k, {chain}) . +s
        attack leak: knows s
    """)
    assert result.verdict == "reachable"
    assert sessions(result) == 27


@pytest.mark.parametrize("stuck_at", [0, 15, 29])
def test_one_choice_that_cannot_be_passed_is_found_among_thirty(stuck_at):
    choices = ["(-k1 ? -k2)" if n == stuck_at else f"(-hash(X{n}) ? +b)" for n in range(30)]
    result = only_result(f"""
        private const s, k1, k2: Msg
        role R = {" . ".join(choices)} . +s
        attack leak: knows s
    """)
    assert result.verdict == "unreachable"
    assert result.states < 1000


def test_a_bound_is_reported_and_is_no_proof():
    result = only_result(
        """
        private const s, t1, t2: Msg
        role One = +t1
        role Two = -t1 . +t2
        role Three = -t2 . +s
        attack leak: knows s
        """,
        max_sessions=2,
    )
    assert (result.verdict, result.sessions) == ("unknown", 2)


def test_a_run_escapes_a_never_pattern_by_breaking_its_disequality():
    result = only_result("""
        role R = -(A: Name) . -(B: Name)
        attack same: instance -(A: Name) . -(B: Name) never (where A != B)
    """)
    first, second = (e.term for e in result.trace.events if e.action == "receive")
    assert first == second


def test_a_goal_that_its_never_pattern_matches_is_an_empty_proof():
    result = only_result("""
        role R = -(A: Name) . +hash(A)
        attack nothing: instance -a . +hash(a) never (instance -(B: Name) . +hash(B))
    """)
    assert result.verdict == "unreachable"
    assert "excludes every run" in result.blocked
