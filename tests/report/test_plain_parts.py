"""Diagnostics, safe text, layout, verdict lines and the progress line."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unbraid
from tests.support.stories import LOWE
from unbraid.model.diagnostics import Diagnostic, Position
from unbraid.model.goals import Verdict
from unbraid.model.results import GoalResult, Progress
from unbraid.report.diagnostics import diagnostic_text
from unbraid.report.layout import columns, wrap
from unbraid.report.progress import ProgressLine
from unbraid.report.safe import encodable, printable
from unbraid.report.text import goal_text, summary_text

REACHABLE, UNREACHABLE, UNKNOWN = Verdict


class Terminal(io.StringIO):
    def isatty(self):
        return True


def text_of(result):
    return goal_text(unbraid.loads(LOWE), result)


@pytest.mark.parametrize("character", "\x00\x07\n\r\x1b\x7f\x85\x9b\u2028\u202e\u2066\ud800")
def test_control_characters_become_escapes(character):
    shown = printable(f"a{character}b")
    assert shown.isascii()
    assert shown.isprintable()
    assert shown.startswith("a\\")


@pytest.mark.parametrize("name", ["鍵", "clé", "می\u200cشود", "a ≠ b"])
def test_names_in_any_script_are_kept(name):
    assert printable(name) == name


def test_an_ascii_stream_gets_readable_stand_ins():
    assert encodable("a ≠ é", "ascii") == "a != \\xe9"


@settings(derandomize=True, deadline=None)
@given(st.text("ab( ,鍵"), st.integers(2, 12))
def test_wrapping_fits_and_loses_nothing(text, width):
    lines = wrap(text, width)
    assert all(columns(line) <= width for line in lines)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_a_diagnostic_has_place_line_caret_and_remedy():
    problem = Diagnostic("error", "no sort Nme", Position("p.braid", 12, 8, "var A: Nme"), "Name?")
    assert diagnostic_text(problem).split("\n") == [
        "p.braid:12:8: error: no sort Nme",
        "  12 | var A: Nme",
        "     |        ^",
        "  help: Name?",
    ]


@pytest.mark.parametrize("before", ["\t\t", "鍵鍵 ", "\x1b[2J", "x" * 5000])
def test_the_caret_stays_under_its_column(before):
    position = Position("f", 1, len(before) + 1, f"{before}!{'y' * 5000}")
    _, line, caret = diagnostic_text(Diagnostic("warning", "m", position)).split("\n")
    assert columns(line[: line.index("!")]) == caret.index("^")
    assert line.isprintable()
    assert len(line) < 120


def test_a_proof_is_one_line():
    assert text_of(GoalResult("g", UNREACHABLE, seconds=0.031, states=1200)) == (
        "goal g: unreachable - proved for any number of sessions (1,200 states, 0.03 s)"
    )


def test_remarks_stand_beside_the_verdict():
    result = GoalResult("g", UNREACHABLE, notes=("a note",), blocked="step 2 never happens")
    assert text_of(result).split("\n")[1:] == [
        "  empty proof: step 2 never happens",
        "  note: a note",
    ]


def test_unknown_gives_its_reason_and_what_kept_growing():
    text = text_of(GoalResult("g\x1b", UNKNOWN, reason="timeout\x07", growing=("Init", "h(X)")))
    assert text.startswith("goal g\\x1b: unknown - timeout\\x07 (")
    assert text.endswith("the search kept growing on: Init, h(X)")


def test_the_tally_counts_goals_by_what_was_wanted():
    results = [GoalResult("g", REACHABLE, REACHABLE), GoalResult("h", UNREACHABLE, REACHABLE)]
    results += [GoalResult("i", UNREACHABLE), GoalResult("j", UNKNOWN)]
    assert summary_text(results) == "4 goals: 2 as wanted, 1 failed, 1 unknown"


def test_progress_waits_a_second_and_is_wiped(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    line = ProgressLine(stream := Terminal())
    line.show(Progress("g", 0.5, 10, None))
    line.clear()
    assert stream.getvalue() == ""
    line.show(Progress("g", 2.2, 1500, 3))
    line.clear()
    assert stream.getvalue() == (
        "\rgoal g: 2 s, 1,500 states, no attack with up to 3 sessions\x1b[K\r\x1b[K"
    )


def test_progress_stays_out_of_pipes():
    ProgressLine(stream := io.StringIO()).show(Progress("g", 5, 10, 1))
    assert stream.getvalue() == ""
