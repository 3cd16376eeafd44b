"""One line, redrawn in place, that shows how far a long search has come."""

from __future__ import annotations

import os
from typing import TextIO

from unbraid.model.results import Progress
from unbraid.report.layout import elide, terminal_width
from unbraid.report.safe import printable
from unbraid.report.wording import count

_QUIET_SECONDS = 1.0


class ProgressLine:
    """Writes nothing unless the stream is a terminal."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._enabled = stream.isatty() and os.environ.get("TERM") != "dumb"
        self._drawn = False

    def show(self, progress: Progress) -> None:
        if not self._enabled or progress.seconds < _QUIET_SECONDS:
            return
        parts = [f"{progress.seconds:.0f} s", count(progress.states, "state")]
        if progress.sessions is not None:
            parts.append(f"no attack with up to {count(progress.sessions, 'session')}")
        line = f"goal {printable(progress.goal)}: {', '.join(parts)}"
        # A line that wraps could not be drawn over.
        self._draw(elide(line, terminal_width(self._stream) - 1))

    def clear(self) -> None:
        if self._drawn:
            self._draw("")

    def _draw(self, line: str) -> None:
        self._stream.write(f"\r{line}\x1b[K")
        self._stream.flush()
        self._drawn = bool(line)
