"""The oracle against verdicts that owe nothing to it or to the engine."""

import csv

import pytest

from tests.oracle.search import find_attack
from tests.support.paths import CORPUS, needs_corpus
from unbraid.syntax.reader import read_file

pytestmark = needs_corpus


def expected(prefix):
    with open(CORPUS / "verdicts.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert any(row["file"].startswith(prefix) for row in rows)
    for row in rows:
        if row["file"].startswith(prefix):
            protocol = read_file(CORPUS / row["file"])
            goal = next(goal for goal in protocol.goals if goal.name == row["goal"])
            yield row, protocol, goal


def test_decides_every_point_of_the_semantics():
    for row, protocol, goal in expected("semantics/"):
        reachable = row["expected"] == "reachable"
        assert bool(find_attack(protocol, goal, 20000 if reachable else 1500)) == reachable, row


@pytest.mark.parametrize(
    "prefix", ["classic/Needham", "algebraic/axioms", "algebraic/equation", "composition/compose"]
)
def test_finds_the_attacks_and_no_others(prefix):
    for row, protocol, goal in expected(prefix):
        reachable = row["expected"] == "reachable"
        assert bool(find_attack(protocol, goal, 60000 if reachable else 3000)) == reachable, row
