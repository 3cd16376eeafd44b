"""The verdicts of the examples, and `unbraid paper`."""

import pytest

import unbraid
from tests.support.command import run_unbraid
from tests.support.paths import SPECS
from unbraid import paper

# The goals that are meant to fail. All others come out as wanted.
BROKEN = {
    "diffie_hellman": {"resp_key"},
    "needham_schroeder": {"resp_nonce", "resp_agrees"},
    "needham_schroeder_lowe": set(),
    "one_time_pad": {"pad_used_twice"},
    "quorum": {"one_officer_suffices"},
    "session_keys": {"replay"},
    "signed_log": {"second_entry"},
    "spliced_blocks": {"order"},
}


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.braid")), ids=lambda path: path.stem)
def test_example(path):
    protocol = unbraid.load(path)
    assert unbraid.check(protocol) == ()
    results = unbraid.analyze(protocol).results
    assert {r.goal: r.verdict for r in results} == {
        r.goal: "reachable" if r.goal in BROKEN[path.stem] else r.wanted for r in results
    }
    assert [r.goal for r in results if r.blocked] == []


@pytest.fixture(scope="module")
def findings():
    return list(paper.findings())


def attack(findings, file):
    ((_, result),) = [found for f in findings if f.file == file for found in f.attacks]
    return result.trace


def values(trace, role):
    (instance,) = [each for each in trace.instances if each.role == role]
    return {var.name: value for var, value in instance.bindings}


def test_every_result_of_the_paper_is_as_expected(findings):
    assert [finding.result for finding in findings if not finding.expected] == []


def test_exactly_the_nine_right_games_occur(findings):
    (games,) = [finding.result for finding in findings if "combinations" in finding.result]
    hands = ["rock", "paper", "scissors"]
    right = {
        f"{hands[x]}/{hands[y]}/{['tie', 'win', 'lose'][(x - y) % 3]}"
        for x in range(3)
        for y in range(3)
    }
    assert games.startswith("9 of 27 combinations of two hands and an outcome occur, and 18 are")
    assert set(games.split(": ")[1].rstrip(".").split(", ")) == right


def test_the_intruder_passes_on_a_game_that_was_played_against_it(findings):
    trace = attack(findings, "rock_paper_scissors.braid")
    initiator, responder = values(trace, "Initiator"), values(trace, "Responder")
    assert initiator["A"] == responder["A"]
    assert initiator["B"] != responder["B"]


def test_the_downgrade_takes_one_client_and_one_server(findings):
    trace = attack(findings, "tls.braid")
    client, server = values(trace, "Client"), values(trace, "Server")
    assert (client["Offer"].op, client["Other"].op, server["Offer"].op) == (
        "strong",
        "weak",
        "weak",
    )


def test_the_command_prints_claims_beside_results(tmp_path):
    done = run_unbraid("paper", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("  paper:  ") == done.stdout.count("  result: ") == 12
    assert "12 of 12 results are as expected." in done.stdout
    assert "{?,2}" in done.stdout


def test_a_result_that_differs_is_not_hidden():
    wrong = paper.Experiment("", "encryption_mode.braid", ["public_key_secrecy"], "", breaks=True)
    assert not paper.run_experiment(wrong).expected
