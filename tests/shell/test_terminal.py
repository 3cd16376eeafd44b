"""`unbraid shell` on a terminal."""

import os
import pty
import select
import signal
import time

import pytest

from tests.support.command import COMMAND
from tests.support.paths import SPECS

PATIENCE_SECONDS = 60
UP, CTRL_A, CTRL_C, CTRL_D = "\x1b[A", "\x01", "\x03", "\x04"


class Terminal:
    def __init__(self, home):
        environment = os.environ | {"TERM": "xterm", "HOME": home, "XDG_CONFIG_HOME": home}
        command = [*COMMAND, "shell", str(SPECS / "needham_schroeder.maude")]
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            os.execve(command[0], command, environment)
        self.unread = ""

    def type(self, keys, *expected):
        """Types, and reads up to each of the texts in turn."""
        os.write(self.fd, keys.encode())
        deadline = time.monotonic() + PATIENCE_SECONDS
        for text in expected:
            while text not in self.unread:
                assert time.monotonic() < deadline, self.unread
                if select.select([self.fd], [], [], 0.1)[0]:
                    self.unread += os.read(self.fd, 4096).decode(errors="replace")
            self.unread = self.unread.split(text, 1)[1]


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
    terminal.type("", "Type help.", "?- ")
    terminal.type('normalize("sk(a, pk(a, b))", N).\n', "N = b", "?- ")
    terminal.type(f'{UP}{CTRL_A}M = "i", \n', "M = i", "N = b", "?- ")
    terminal.type('normalize("pk(a)", N).\n', "<term>:1:", "?- ")
    terminal.type("write(run), write(ning), nl, repeat, fail.\n", "running")
    terminal.type(CTRL_C, "interrupted", "?- ")
    terminal.type("goal(0, W).\n", "W = unreachable", "?- ")
    terminal.type(CTRL_D)
    _, status = os.waitpid(terminal.pid, 0)
    terminal.pid = None
    assert os.waitstatus_to_exitcode(status) == 0
