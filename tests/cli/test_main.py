"""Help, completion, versions and the last resort for errors."""

import re

import pytest
from click.testing import CliRunner

from tests.support.command import run_unbraid
from tests.support.paths import ROOT
from tests.support.protocols import FLAWED
from unbraid.cli.main import COMMANDS, cli


def invoke(*args, **options):
    return CliRunner().invoke(cli, args, prog_name="unbraid", **options)


def completions(line):
    words = {"COMP_WORDS": line, "COMP_CWORD": str(line.count(" "))}
    done = invoke(env={"_UNBRAID_COMPLETE": "bash_complete", **words})
    return [item.partition(",")[2] for item in done.stdout.split()]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples_and_a_place_in_the_manual(command):
    assert re.search(
        rf"Examples:\n.*unbraid {command}", invoke(command, "--help").stdout, re.DOTALL
    )
    assert f"\n  {command} " in invoke("--help").stdout
    assert f"`{command}" in (ROOT / "docs/cli.md").read_text()


def test_the_manual_has_every_option_of_analyze():
    options = set(re.findall(r"--[a-z-]+", invoke("analyze", "--help").stdout)) - {"--help"}
    assert options <= set(re.findall(r"--[a-z-]+", (ROOT / "docs/cli.md").read_text()))


def test_version_names_prolog():
    done = run_unbraid("--version")
    assert re.fullmatch(r"unbraid \d+\.\d+\.\d+\nSWI-Prolog \d+\.\d+\.\d+\n", done.stdout)


@pytest.mark.parametrize(("word", "hint"), [("analyse", "'analyze'?"), (str(FLAWED), "`analyze`")])
def test_a_wrong_command_gets_a_hint(word, hint):
    done = invoke(word)
    assert done.exit_code == 2 and hint in done.stderr


def test_commands_options_and_goals_are_completed():
    assert completions("unbraid an") == ["analyze"]
    assert completions("unbraid analyze --ti") == ["--timeout"]
    assert completions(f"unbraid analyze {FLAWED} --goal ") == ["0", "1"]


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion_prints_a_script(shell):
    assert f"_UNBRAID_COMPLETE={shell}_complete" in invoke("completion", shell).stdout


def test_a_bug_exits_4_without_a_traceback(monkeypatch):
    monkeypatch.setattr("unbraid.api.load", lambda _: 1 / 0)
    done = invoke("analyze", "x.braid", env={"UNBRAID_DEBUG": ""})
    assert done.exit_code == 4
    assert "ZeroDivisionError" in done.stderr and "Traceback" not in done.stderr
