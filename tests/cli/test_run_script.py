"""`./run` on a machine that has nothing, played by scripts that log their calls."""

import os
import shutil
import subprocess

import pytest

from tests.support.paths import ROOT

TOOLS = ("bash", "env", "tee", "touch", "mkdir", "cp", "cat")
FAKES = {
    "sudo": '"$@"',
    "apt-get": 'echo "apt-get $*" >>"$LOG"; echo noise; cp "$0" "${0%/*}/swipl"',
    "python3": """
        echo "python $*" >>"$LOG"
        case "$1 $2 $3" in
            "-m venv "*) mkdir -p "$4/bin" && cp "$0" "$4/bin/python" ;;
            "-m pip install") cat >/dev/null; echo noise; cp "$PATH/tool" "${0%/*}/unbraid" ;;
        esac""",
    "tool": 'echo "$PWD: $* $(cat)"; exit 3',
}


@pytest.fixture
def machine(tmp_path):
    (tmp_path / "bin").mkdir()
    for tool in TOOLS:
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    for name, body in FAKES.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    (tmp_path / "a checkout").mkdir()
    for name in ("run", "pyproject.toml"):
        shutil.copy2(ROOT / name, tmp_path / "a checkout")
    return tmp_path


def run(machine, *args):
    """The completed process, and the calls that it made."""
    (machine / "log").write_text("")
    done = subprocess.run(
        [machine / "a checkout" / "run", *args],
        env={"PATH": str(machine / "bin"), "LOG": str(machine / "log")},
        cwd=machine,
        input="piped",
        capture_output=True,
        text=True,
        timeout=60,
    )
    return done, (machine / "log").read_text()


def test_set_up_happens_once_and_leaves_the_streams_to_the_tool(machine):
    first, calls = run(machine, "analyze", "-")
    assert (first.returncode, first.stdout) == (3, f"{machine}: analyze - piped\n")
    assert first.stderr.startswith("run: installing swi-prolog-nox with apt")
    assert "swi-prolog-nox" in calls and "-m venv" in calls and calls.endswith("-e .\n")
    second, calls = run(machine, "analyze", "-")
    assert (second.stdout, second.stderr, calls) == (first.stdout, "", "")


def test_only_the_tests_install_the_test_tools(machine):
    run(machine, "--version")
    _, calls = run(machine, "test", "-k", "x")
    assert "-e .[dev]" in calls and "-m venv" not in calls
    assert "-m pytest" in calls and calls.endswith("-k x\n")
    assert "pip" not in run(machine, "test")[1]


def test_changed_requirements_are_installed(machine):
    run(machine, "--version")
    os.utime(machine / "a checkout" / ".venv" / ".run", (0, 0))
    os.utime(machine / "a checkout" / "pyproject.toml")
    assert "pip install" in run(machine, "--version")[1]


def test_without_a_package_manager_it_says_what_to_install(machine):
    (machine / "bin" / "apt-get").unlink()
    done, _ = run(machine, "--version")
    assert done.returncode == 4 and "install SWI-Prolog 9" in done.stderr
