"""Run one process under limits and read what it cost from the kernel."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

MEMORY_LIMIT_KB = 8 * 1024 * 1024
_RSS_PER_MB = 1024 * 1024 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Measurement:
    """The cost of a whole process, with the answer that it gave."""

    cpu: float
    wall: float
    megabytes: float
    capped: bool = False
    verdict: str = "unknown"
    states: int | None = None
    note: str = ""

    @property
    def decided(self) -> bool:
        """Whether every goal got a verdict."""
        return set(self.verdict.split(", ")) <= {"reachable", "unreachable"}


class Process:
    """A child whose CPU time and memory are limited, with pipes to and from it."""

    def __init__(self, command: Sequence[str | Path], cap: int, cwd: Path | None = None) -> None:
        limits = f"ulimit -S -t {cap}; ulimit -c 0; ulimit -v {MEMORY_LIMIT_KB}"
        limits += '; ulimit -s "$(ulimit -Hs)"'  # Maude recurses deeply
        self._cap = cap
        self._started = time.monotonic()
        self._child = subprocess.Popen(
            ["sh", "-c", f'{limits}; exec "$@"', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=cwd,
            encoding="utf-8",
            errors="replace",
        )
        assert self._child.stdin and self._child.stdout
        self._input, self.output = self._child.stdin, self._child.stdout

    def send(self, line: str) -> None:
        """Write a line to the child. A child that has died shows by the end of its output."""
        try:
            os.write(self._input.fileno(), f"{line}\n".encode())
        except BrokenPipeError:
            return

    def finish(self) -> tuple[Measurement, str]:
        """Close the child's input and wait: its cost, and the output not yet read."""
        self._input.close()
        with self.output:
            rest = self.output.read()
        _, status, usage = os.wait4(self._child.pid, 0)
        self._child.returncode = os.waitstatus_to_exitcode(status)
        wall = time.monotonic() - self._started
        cpu = usage.ru_utime + usage.ru_stime
        capped = self._child.returncode == -signal.SIGXCPU
        megabytes = usage.ru_maxrss / _RSS_PER_MB
        return Measurement(self._cap if capped else cpu, wall, megabytes, capped), rest
