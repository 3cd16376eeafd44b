"""The verdicts of the corpus that must be decided."""

import csv
from functools import cache

import pytest

import unbraid
from tests.support.paths import CORPUS, needs_corpus

pytestmark = needs_corpus


def required_rows():
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "verdicts.tsv").open(encoding="utf-8") as table:
        return [row for row in csv.DictReader(table, delimiter="\t") if row["need"] == "decide"]


@cache
def protocol_of(file):
    return unbraid.load(CORPUS / file)


@pytest.mark.parametrize("row", required_rows(), ids=lambda row: f"{row['file']}:{row['goal']}")
def test_verdict(row):
    (result,) = unbraid.analyze(protocol_of(row["file"]), [row["goal"]], max_states=2000).results
    assert result.verdict == row["expected"], result.reason
