"""The benchmark's own arithmetic and book-keeping. Nothing here depends on speed."""

import sys
from pathlib import Path

import pytest

import unbraid
from bench import markdown
from bench.corpus import Goal, read_goals
from bench.families import EXPECTED, FAMILIES
from bench.journal import Journal
from bench.maude_npa import run_maude_npa
from bench.process import Measurement, Process
from bench.run import Run
from bench.sections.comparison import compare


def cost(cpu, verdict="reachable", capped=False):
    return Measurement(cpu, cpu, 50, capped, verdict, 3)


def goal(name):
    return Goal(Path("f.maude"), "f.maude", name, "reachable", True, 100)


def compared(tmp_path, *pairs):
    run = Run(Journal(tmp_path / "journal"), [], tmp_path, None, None, None, 240, 20, 1)
    theirs = {goal(str(n)): pair[0] for n, pair in enumerate(pairs)}
    return compare(run, theirs, {goal(str(n)): pair[1] for n, pair in enumerate(pairs)})


def test_a_process_past_its_cap_counts_as_the_cap():
    measured, _ = Process([sys.executable, "-c", "while True: pass"], 1).finish()
    assert (measured.capped, measured.cpu) == (True, 1)


def test_peak_memory_is_the_childs():
    measured, output = Process([sys.executable, "-c", "print(len(b'x' * 2**29))"], 60).finish()
    assert int(output) == 2**29
    assert measured.megabytes > 512
    assert not measured.capped


def test_a_journal_resumes_until_the_fingerprint_changes(tmp_path):
    path = tmp_path / "journal"
    Journal(path).measure("tool", "case", "old", lambda: cost(1))
    with path.open("a") as file:
        file.write('{"tool": "interrup')
    assert Journal(path).measure("tool", "case", "old", lambda: cost(2)) == cost(1)
    assert Journal(path).measure("tool", "case", "new", lambda: cost(3)) == cost(3)
    assert Journal(path).measure("tool", "case", "new", lambda: cost(4)) == cost(3)


def test_the_mean_is_geometric_and_a_capped_run_is_marked(tmp_path):
    section = compared(tmp_path, (cost(10), cost(1)), (cost(240, "unknown", True), cost(0.12)))
    mean, worst = section.targets
    assert (mean.measured, mean.met) == ("141× on 2 goals", True)
    assert (worst.measured, worst.met) == ("10.0× on f.maude:0", True)
    assert "| >240 | 50 | 3 | >2,000 |" in section.blocks[-1]


@pytest.mark.parametrize("verdict", ["unknown", "unreachable"])
def test_only_the_expected_verdict_earns_a_ratio(tmp_path, verdict):
    section = compared(tmp_path, (cost(200), cost(1)), (cost(200), cost(0.01, verdict)))
    assert section.targets[0].measured == "200× on 1 goals; no ratio for 1 more"
    assert not any(target.met for target in section.targets)


def test_goals_that_are_slow_or_untimed_are_compared(tmp_path):
    rows = [("decide", "4.9"), ("decide", "5.0"), ("decide", ">240"), ("decide", ""), ("try", "9")]
    lines = [f"f\t{n}\treachable\t{need}\t{time}\n" for n, (need, time) in enumerate(rows)]
    (tmp_path / "verdicts.tsv").write_text(
        "file\tgoal\texpected\tneed\tmaude_npa_seconds\n" + "".join(lines)
    )
    assert [goal.name for goal in read_goals(tmp_path) if goal.compared] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("last", "verdict", "states"),
    [("States>> 1 Solutions>> 1", "reachable", 5), ("States>> 0 Solutions>> 0", "unreachable", 4)],
)
def test_maude_npa_is_deepened_until_it_decides(tmp_path, monkeypatch, last, verdict, states):
    (tmp_path / "maude").write_text(
        "#!/bin/sh\nwhile read line; do case $line in\n"
        f"*'summary(7, 3)'*) echo 'result Summary: {last}';;\n"
        "*summary*) echo 'result Summary: States>> 2 Solutions>> 0';;\npwd) pwd;;\nesac; done\n"
    )
    (tmp_path / "maude").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    measured = run_maude_npa(tmp_path / "npa.maude", goal("7"), 60)
    assert (measured.verdict, measured.states) == (verdict, states)


def test_only_the_marked_block_of_a_page_is_replaced(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"before\n{markdown.BEGIN}\nstale\n{markdown.END}\nafter\n")
    markdown.replace_block(page, "fresh")
    assert page.read_text() == f"before\n{markdown.BEGIN}\n\nfresh\n\n{markdown.END}\nafter\n"


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_each_family_has_an_attack_and_a_proof(family):
    results = unbraid.analyze(unbraid.loads(family.text(4), file="family.braid")).results
    assert {result.goal: result.verdict for result in results} == EXPECTED
    if family.unit in ("sessions", "roles"):
        assert sum(not instance.intruder for instance in results[0].trace.instances) == 4
