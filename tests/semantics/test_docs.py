"""docs/paper.md names code and tests that exist, and leaves out nothing of the paper."""

import re

import pytest

from tests.semantics.test_theorems import BACKWARDS, BROKEN, FORWARDS, PA
from tests.support.command import run_unbraid
from tests.support.paths import ROOT

PAGE = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
ROWS = [line.split(" | ")[1:] for line in PAGE.splitlines() if re.match(r"\| \d", line)]

DEFINITIONS = {
    ".py": r"^\s*(def|class) {name}\b",
    ".pl": r"^({name}\(|\w+\(([\w]+, )?'{name}',)",
    ".braid": r"^(role|protocol) {name}\b",
}


@pytest.mark.parametrize("row", ROWS, ids=[row[0] for row in ROWS])
def test_the_code_and_the_tests_of_a_row_exist(row):
    _, code, tests = row
    assert re.search(r"`test_\w+` in \[test_", tests)
    for cell in code, tests:
        file = ROOT / re.search(r"\(\.\./(.+)\)", cell)[1]
        names = re.findall(r"`(.+?)`", cell)
        assert names
        for name in names:
            pattern = DEFINITIONS[file.suffix].format(name=re.escape(name))
            assert re.search(pattern, file.read_text(encoding="utf-8"), re.MULTILINE), name


def test_every_numbered_statement_and_rule_has_a_row():
    statements = " ".join(row[0] for row in ROWS)
    for kind, count in ("Definition", 14), ("Lemma", 4), ("Theorem", 5):
        assert set(re.findall(rf"{kind} (\d+)", statements)) == set(map(str, range(1, count + 1)))
    rules = {rule for rule in PA | FORWARDS | BACKWARDS if not re.search("give|take|know", rule)}
    assert rules <= {name for row in ROWS for name in re.findall(r"`(.+?)`", row[1])}


def test_the_number_of_broken_rules_is_right():
    assert f"{sum(map(len, BROKEN.values()))} broken copies" in PAGE


def test_the_example_shows_what_simulate_prints():
    command, shown = re.search(r"```console\n\$ unbraid (.*?)\n(.*?)```", PAGE, re.DOTALL).groups()
    assert run_unbraid(*command.split(), cwd=ROOT).stdout == shown
