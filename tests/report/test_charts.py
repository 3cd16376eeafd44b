"""Charts in a terminal, SVG, Mermaid and the notebook view."""

import io
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.support.stories import ALL, BRANCHES, LONG, LOWE, MARKUP, analysed, attack
from unbraid.model.results import Analysis
from unbraid.report.export import write_charts
from unbraid.report.layout import columns
from unbraid.report.mermaid import chart_mermaid
from unbraid.report.story import tell
from unbraid.report.svg import chart_svg
from unbraid.report.terminal import print_result

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def printed(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")

    def run(found, width=80, encoding="utf-8", terminal=False, chart=True):
        monkeypatch.setenv("COLUMNS", str(width))
        stream = io.TextIOWrapper(io.BytesIO(), encoding)
        stream.isatty = lambda: terminal
        print_result(*found, stream, chart)
        return stream.buffer.getvalue().decode(encoding)

    return run


def drawn(draw, text):
    protocol, result = attack(text)
    return draw(protocol, result.trace, result.goal)


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize("width", [48, 61, 80, 200])
@pytest.mark.parametrize("name", ALL)
def test_a_chart_fits_the_width_and_has_every_message(printed, name, width, encoding):
    protocol, result = attack(ALL[name])
    _, *lines = printed((protocol, result), width, encoding).splitlines()
    assert max(map(columns, lines)) <= width
    numbers = [int(found[1]) for line in lines if (found := re.match(r" *(\d+) .*[▶◀<>]", line))]
    assert numbers == [step.number for step in tell(protocol, result.trace).steps if step.number]


def test_forged_and_forwarded_differ_without_colour(printed):
    assert "═ forged ═" in printed(attack(LOWE))
    assert "= forged =" in printed(attack(LOWE), encoding="ascii")
    assert "╌ forwards 1 ╌" in printed(attack(BRANCHES))
    assert "◇ chooses branch 3 of 3" in printed(attack(BRANCHES))


def test_wide_characters_keep_the_lanes_straight(printed):
    lines = [line for line in printed(attack(MARKUP), 200).splitlines() if "┃" in line]
    assert any("鍵" in line for line in lines)
    assert len({columns(line[: line.index("┃")]) for line in lines}) == 1


def test_a_terminal_gets_a_chart_and_a_pipe_a_list(printed):
    assert "┌" in printed(attack(LOWE), terminal=True, chart=None)
    assert "Init#1 -> intruder" in printed(attack(LOWE), chart=None)


def test_a_terminals_long_lines_break_between_words(printed, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    folded = printed(attack(LONG), width=50, terminal=True, chart=False)
    assert max(map(len, folded.splitlines())) <= 50
    assert folded.split() == printed(attack(LONG), chart=False).split()


def test_too_narrow_a_terminal_gets_the_list(printed):
    assert "Init#1 -> intruder" in printed(attack(LOWE), width=20)


@pytest.mark.parametrize("chart", [True, False])
def test_colour_needs_a_terminal_and_no_NO_COLOR(printed, monkeypatch, chart):
    assert "\x1b[31m" in printed(attack(LOWE), terminal=True, chart=chart)
    assert "\x1b" not in printed(attack(LOWE), chart=chart)
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in printed(attack(LOWE), terminal=True, chart=chart)


@pytest.mark.parametrize("chart", [True, False])
def test_control_characters_in_a_trace_are_escaped(printed, chart):
    protocol, result = attack(LOWE)
    events = tuple(event._replace(role=f"\x1b[2J{event.role}") for event in result.trace.events)
    output = printed(
        (protocol, result._replace(trace=result.trace._replace(events=events))), chart=chart
    )
    assert "\\x1b[2J" in output
    assert "\x1b" not in output


def test_rich_is_imported_only_for_a_chart():
    script = "import sys, unbraid.report.terminal, unbraid.report.story; print(sorted(sys.modules))"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "'unbraid.report.terminal'" in modules
    assert "'rich" not in modules


@pytest.mark.parametrize("name", ALL)
def test_svg_is_well_formed_and_has_only_shapes_and_text(name):
    root = ElementTree.fromstring(drawn(chart_svg, ALL[name]))
    tags = {node.tag.removeprefix(SVG) for node in root.iter()}
    assert tags == {"svg", "title", "g", "rect", "path", "circle", "text"}


def test_exported_charts_have_the_legend():
    assert "T1" in [node.text for node in ElementTree.fromstring(drawn(chart_svg, LONG))]
    assert "T1 = " in drawn(chart_mermaid, LONG)


def test_mermaid_keeps_names_as_text():
    lines = drawn(chart_mermaid, MARKUP).splitlines()
    assert lines[0] == "sequenceDiagram"
    bare = re.sub(r"#\d+;|<br/>|->>", "", "\n".join(lines))
    assert "鍵鍵鍵" in bare
    assert not set(bare) & set("<>;#%{}&")


def test_several_charts_get_a_file_each_inside_the_folder(tmp_path):
    protocol, result = attack(LOWE)
    one = write_charts([analysed(LOWE)], tmp_path / "c.svg", chart_svg)
    assert one == [tmp_path / "c.svg"]
    results = tuple(result._replace(goal=name) for name in ("../x", "..:x"))
    two = write_charts([Analysis(protocol, results)], tmp_path / "c.svg", chart_svg)
    assert [path.name for path in two] == ["c-___x.svg", "c-___x_.svg"]
    assert sorted(tmp_path.iterdir()) == sorted(one + two)


def test_a_notebook_shows_verdicts_and_charts():
    view = analysed(LOWE)._repr_html_()
    assert (view.count("<svg"), view.count("<b>goal ")) == (1, 2)
    assert "<script" not in analysed(MARKUP)._repr_html_().replace("</script", "<script")
