"""The examples of docs/output.md are what the command prints."""

import re

import pytest

from tests.support.command import run_unbraid
from tests.support.paths import ROOT

PAGE = (ROOT / "docs/output.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```console\n\$ (?:COLUMNS=(\d+) )?unbraid (.*?)\n(.*?)```", PAGE, re.S)


def without_cost(text):
    return re.sub(r"\([\d,]+ states?, [\d.]+ s\)", "", text).rstrip()


@pytest.mark.parametrize("number", [0, 1], ids=["chart", "list"])
def test_the_example_is_current(number):
    columns, arguments, shown = EXAMPLES[number]
    settings = {"COLUMNS": columns, "NO_COLOR": "1", "PYTHONIOENCODING": "utf-8"}
    run = run_unbraid(*arguments.split(), env=settings, cwd=ROOT)
    assert without_cost(run.stdout) == without_cost(shown)
