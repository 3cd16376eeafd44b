"""`unbraid shell` on a terminal."""

import contextlib
import os
import pty
import select
import signal
import termios
import time
import tty

import pytest

from tests.support.command import COMMAND
from tests.support.paths import SPECS

PATIENCE_SECONDS = 60
UP, CTRL_A, CTRL_C, CTRL_D = "\x1b[A", "\x01", "\x03", "\x04"
PROMPT = "?- "


class Terminal:
    def __init__(self, home):
        environment = os.environ | {"TERM": "xterm", "HOME": home, "XDG_CONFIG_HOME": home}
        command = [*COMMAND, "shell", str(SPECS / "needham_schroeder.maude")]
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            os.execve(command[0], command, environment)
        self.unread = ""
        self.status = None

    def type(self, keys, *expected):
        """Types, and reads up to each of the texts in turn."""
        os.write(self.fd, keys.encode())
        self.deadline = time.monotonic() + PATIENCE_SECONDS
        for text in expected:
            self._until(lambda text=text: text in self.unread)
            self.unread = self.unread.split(text, 1)[1]
            if text == PROMPT:
                # The editor prompts before it takes the keys, and a Ctrl-D in between is lost.
                self._until(lambda: not termios.tcgetattr(self.fd)[tty.LFLAG] & termios.ICANON)

    def exit_code(self):
        self._until(self._has_ended)
        return os.waitstatus_to_exitcode(self.status)

    def _has_ended(self):
        pid, self.status = os.waitpid(self.pid, os.WNOHANG)
        if pid:
            self.pid = None
        return bool(pid)

    def _until(self, holds):
        while not holds():
            assert time.monotonic() < self.deadline, self.unread
            if select.select([self.fd], [], [], 0.02)[0]:
                with contextlib.suppress(OSError):  # the shell has closed its end
                    self.unread += os.read(self.fd, 4096).decode(errors="replace")


@pytest.fixture
def terminal(tmp_path):
    opened = Terminal(str(tmp_path))
    yield opened
    os.close(opened.fd)
    if opened.pid:
        os.killpg(opened.pid, signal.SIGKILL)
        os.waitpid(opened.pid, 0)


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_session_with_history_editing_and_interrupts(terminal):
    terminal.type("", "Type help.", PROMPT)
    terminal.type('normalize("sk(a, pk(a, b))", N).\n', "N = b", PROMPT)
    terminal.type(f'{UP}{CTRL_A}M = "i", \n', "M = i", "N = b", PROMPT)
    terminal.type('normalize("pk(a)", N).\n', "<term>:1:", PROMPT)
    terminal.type("write(run), write(ning), nl, repeat, fail.\n", "running")
    terminal.type(CTRL_C, "interrupted", PROMPT)
    terminal.type("goal(0, W).\n", "W = unreachable", PROMPT)
    terminal.type(CTRL_D)
    assert terminal.exit_code() == 0
