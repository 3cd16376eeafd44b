"""Run the command in a process of its own, as a user does."""

import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "unbraid"]


def run_unbraid(*args, stdin="", env=None, cwd=None, timeout=120):
    """The completed process, with text output. `env` is added to the environment."""
    return subprocess.run(
        [*COMMAND, *map(str, args)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | (env or {}),
        cwd=cwd,
        timeout=timeout,
    )
