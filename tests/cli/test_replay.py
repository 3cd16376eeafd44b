"""`unbraid replay`."""

import json

import pytest
from click.testing import CliRunner

import unbraid
from tests.support.protocols import FIXED, FLAWED
from unbraid.cli.main import cli


@pytest.fixture
def saved():
    return unbraid.analyze(unbraid.load(FLAWED)).to_json()


def replay(spec, data):
    text = data if isinstance(data, str) else json.dumps(data)
    return CliRunner().invoke(cli, ["replay", str(spec), "-"], input=text)


def test_saved_attacks_still_run(saved):
    done = replay(FLAWED, saved)
    assert (done.exit_code, done.stdout) == (0, "goal 0: still runs\ngoal 1: still runs\n")


def test_a_fix_stops_them_at_a_step(saved):
    done = replay(FIXED, saved)
    assert done.exit_code == 1
    assert done.stdout.count("fails at event") == 2 and ", step " in done.stdout


def test_no_honest_step_of_an_attack_can_be_dropped(saved):
    result = saved["results"][0]
    events = result["trace"]
    for place, event in enumerate(events):
        if not event["intruder"]:
            cut = result | {"trace": events[:place] + events[place + 1 :]}
            assert replay(FLAWED, saved | {"results": [cut]}).exit_code == 1, event


@pytest.mark.parametrize(
    "change", [{"term": "a"}, {"role": "Nobody"}, {"instance": 99}, {"action": "receive"}]
)
def test_a_tampered_event_fails_and_the_other_attack_still_runs(saved, change):
    next(e for e in saved["results"][0]["trace"] if e["action"] == "send").update(change)
    done = replay(FLAWED, saved)
    assert done.exit_code == 1
    assert done.stdout.startswith("goal 0: fails") and "goal 1: still runs" in done.stdout


@pytest.mark.parametrize("change", [{"goal": "gone"}, {"alternative": 5}, {"trace": []}])
def test_a_tampered_result_fails(saved, change):
    saved["results"][0].update(change)
    assert replay(FLAWED, saved).exit_code == 1


def test_results_of_several_files_go_by_name():
    protocols = [unbraid.load(FLAWED), unbraid.load(FIXED)]
    results = [r for report in unbraid.analyze_all(protocols) for r in report.to_json()["results"]]
    both = {"format": 1, "results": results}
    assert replay(FLAWED, both).stdout.count("still runs") == 2
    assert "no attack" in replay(FIXED, both).stdout


@pytest.mark.parametrize(
    "text", ["", "{", "[]", '{"format": 2}', pytest.param("[" * 100_000, id="deep")]
)
def test_what_is_no_result_is_bad_input(text):
    done = replay(FLAWED, text)
    assert done.exit_code == 2 and "--json" in done.stderr
