"""Cases on which the engine was once wrong, and cases aimed at its shortcuts.

A goal whose name starts with `attack` is reachable, and one that starts with `proof` is not.
"""

from contextlib import nullcontext
from pathlib import Path

import pytest

import unbraid
from tests.differential.changes import changed
from tests.differential.judge import Limits, judge

FILES = sorted(Path(__file__).with_name("regressions").glob("*.braid"))


@pytest.fixture(params=["as_it_is", "eager_lemmas"])
def engine(request):
    with changed(request.param) if request.param == "eager_lemmas" else nullcontext():
        yield


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_regression(path):
    protocol = unbraid.load(path)
    for goal in protocol.goals:
        result, finding, detail, _ = judge(protocol, goal, Limits(states=5000, timeout=60))
        expected = {"attack": "reachable", "proof": "unreachable"}[goal.name.split("_")[0]]
        assert (goal.name, result.verdict, finding, detail) == (goal.name, expected, None, "")
