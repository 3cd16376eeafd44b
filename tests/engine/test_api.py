"""The public API."""

import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

import unbraid
from tests.support.paths import ROOT
from tests.support.protocols import FIXED, FLAWED


@pytest.fixture(scope="module")
def flawed():
    return unbraid.analyze(unbraid.load(FLAWED))


def test_every_public_name_exists():
    assert [getattr(unbraid, name).__name__ for name in unbraid.__all__] == unbraid.__all__
    assert not hasattr(unbraid, "Sequence")


def test_protocols_do_not_touch_each_other_across_threads():
    def verdicts(path):
        return {result.verdict for result in unbraid.analyze(unbraid.load(path))}

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(verdicts, [FLAWED, FIXED] * 4))
    assert found == [{"reachable"}, {"unreachable"}] * 4


def test_goals_come_in_the_order_asked_for_and_once(flawed):
    assert [r.goal for r in unbraid.analyze(flawed.protocol, ["1", "0", "1"])] == ["1", "0"]


def test_an_unknown_goal_lists_the_goals(flawed):
    with pytest.raises(unbraid.SpecError, match="no goal 7") as caught:
        unbraid.analyze(flawed.protocol, "7")
    assert "0, 1" in caught.value.diagnostics[0].remedy


@pytest.mark.parametrize(
    "option", [{"timeout": 0}, {"memory": 0}, {"jobs": 0}, {"without": ["no such rule"]}]
)
def test_senseless_options_are_refused(flawed, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        unbraid.analyze(flawed.protocol, **option)


def test_a_misspelt_option_is_refused(flawed):
    with pytest.raises(TypeError, match="timout"):
        unbraid.analyze(flawed.protocol, timout=1)


def test_a_notebook_gets_charts(flawed):
    assert flawed._repr_html_().count("<svg") == 2
    assert pickle.loads(pickle.dumps(flawed))["0"]._repr_html_().count("<svg") == 1


def test_replay_takes_a_report_a_result_or_json(flawed):
    for saved, count in ((flawed, 2), (flawed["0"], 1), (flawed.to_json(), 2)):
        assert [replay.runs for replay in unbraid.replay(flawed.protocol, saved)] == [True] * count
        assert [r.runs for r in unbraid.replay(unbraid.load(FIXED), saved)] == [False] * count


def test_the_examples_in_the_manual_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)
    exec("\n".join(blocks), {})
    assert "goal 0: reachable" in capsys.readouterr().out
