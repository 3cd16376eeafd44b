"""`unbraid analyze`, run as a user runs it."""

import json
import os
import re
import signal
import subprocess

import pytest
from click.testing import CliRunner

from tests.support.command import COMMAND, run_unbraid
from tests.support.protocols import FIXED, FLAWED, mixed_goals
from unbraid.cli.main import cli
from unbraid.engine import bridge
from unbraid.engine.errors import RequestFault


@pytest.fixture
def spec(tmp_path):
    def write(*kinds):
        (tmp_path / "mixed.maude").write_text(mixed_goals(kinds))
        return tmp_path / "mixed.maude"

    return write


def analyze(*args, **options):
    return CliRunner().invoke(cli, ["analyze", *map(str, args)], **options)


def verdicts(stdout):
    return [result["verdict"] for result in json.loads(stdout)["results"]]


def start(*args):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell's background job, such as a test run, hands down an ignored SIGINT.
    return subprocess.Popen(
        [*COMMAND, "analyze", *map(str, args)],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    )


@pytest.mark.parametrize(
    ("kinds", "code"),
    [(["proof"], 0), (["proof", "attack", "endless"], 1), (["proof", "endless"], 3)],
)
def test_the_exit_code_follows_the_verdicts(spec, kinds, code):
    assert analyze(spec(*kinds), "--max-sessions", "3").exit_code == code


def test_json_is_one_object_and_nothing_else():
    done = run_unbraid("analyze", FLAWED, "--goal", "0", "--json")
    data = json.loads(done.stdout)
    assert (done.returncode, done.stderr, data["format"], data["warnings"]) == (1, "", 1, [])
    (result,) = data["results"]
    assert (result["goal"], result["verdict"], result["reason"]) == ("0", "reachable", None)
    assert result["states"] > 0 and result["seconds"] > 0
    assert "pk(i, n(a, r1) ; a)" in [event["term"] for event in result["trace"]]


def test_the_output_is_the_same_on_every_run_with_or_without_workers():
    def output(seed, *options):
        done = run_unbraid("analyze", FLAWED, FIXED, *options, env={"PYTHONHASHSEED": seed})
        return re.sub(r"[\d.]+ s\)", "", done.stdout)

    first = output("1", "--jobs", "1")
    assert first.count("goal ") >= 4 and str(FIXED) in first
    assert output("2", "--jobs", "2") == first


def test_each_result_names_its_file_and_a_bad_file_spares_the_others():
    done = analyze(FLAWED, "missing.maude", FIXED, "--goal", "1", "--json")
    assert done.exit_code == 2 and "missing.maude" in done.stderr
    assert [r["file"] for r in json.loads(done.stdout)["results"]] == [str(FLAWED), str(FIXED)]


def test_standard_input():
    done = run_unbraid("analyze", "-", "--json", stdin=FIXED.read_text())
    assert (done.returncode, set(verdicts(done.stdout))) == (0, {"unreachable"})


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--goal", "9"], "The goals are: 0, 1"),
        (["--timeout", "nan"], "positive"),
        (["--timeout", "0"], "positive"),
        (["--memory", "1"], "--memory"),
        (["--jobs", "0"], "--jobs"),
        (["--html", "no/such/folder/x.html"], "no folder"),
        (["--html", FLAWED], "overwrite"),
    ],
)
def test_bad_usage_is_refused_before_any_search(args, words):
    done = analyze(FIXED, *args)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


def test_a_file_without_goals_is_not_a_success(spec):
    done = analyze(spec())
    assert done.exit_code == 2 and "no goals" in done.stderr


def test_a_fault_exits_4(spec, monkeypatch):
    def broken(*_, **__):
        raise RequestFault("boom")

    monkeypatch.setattr(bridge, "call", broken)
    done = analyze(spec("proof"), "--json")
    assert (done.exit_code, verdicts(done.stdout)) == (4, ["unknown"])
    assert "boom" in done.stderr


def test_pages_and_charts_are_written(tmp_path):
    flags = [
        x for kind in ("html", "svg", "mermaid") for x in (f"--{kind}", tmp_path / f"a.{kind}")
    ]
    assert analyze(FLAWED, "--goal", "0", *flags).exit_code == 1
    assert "<html" in (tmp_path / "a.html").read_text()
    assert "<svg" in (tmp_path / "a.svg").read_text()
    assert "sequenceDiagram" in (tmp_path / "a.mermaid").read_text()


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_keeps_the_verdicts_reached(spec, jobs):
    with start(spec("proof", "endless"), "--jobs", jobs, "--timeout", "600") as process:
        assert "unreachable" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        stdout, stderr = process.communicate(timeout=60)
    assert (process.returncode, stderr) == (130, "interrupted, with 1 of 2 goals to go\n")
    assert "1 as wanted, 1 unknown" in stdout


def test_ctrl_c_keeps_the_verdicts_in_json(spec, monkeypatch):
    def press(_, progress):
        if progress.goal == "1":
            raise KeyboardInterrupt

    monkeypatch.setattr("unbraid.cli.output.Output.progress", press)
    done = analyze(spec("attack", "endless", "proof"), "--json", "--jobs", "1")
    assert (done.exit_code, verdicts(done.stdout)) == (130, ["reachable", "unknown", "unknown"])


@pytest.mark.parametrize("options", [[], ["--json"], ["--jobs", "2"]])
def test_a_closed_pipe_ends_the_command_quietly(options):
    with start(FLAWED, *options) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == ("", 141)


def test_a_terminal_shows_progress_and_a_pipe_does_not(spec):
    path = spec("endless")
    screen, terminal = os.openpty()
    command = [*COMMAND, "analyze", path, "--timeout", "3"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL) as piped:
        env = os.environ | {"TERM": "xterm"}
        subprocess.run(command, stderr=terminal, stdout=subprocess.DEVNULL, env=env, timeout=60)
        assert piped.stderr.read() == b""
    os.close(terminal)
    assert re.search(rb"goal 0: \d+ s, [\d,]+ states", os.read(screen, 4096))
    os.close(screen)
