"""Measurements on disk, one JSON line each, so that a run of hours can resume."""

import hashlib
import json
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path

from bench.process import Measurement


def fingerprint(files: Iterable[Path], *settings: object) -> str:
    """A digest of everything that a measurement depends on."""
    digest = hashlib.sha256(repr(settings).encode())
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


class Journal:
    """An entry is reused only while its fingerprint holds: changed code is measured again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._entries: dict[tuple[str, str, str], Measurement] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        *lines, unfinished = path.read_text(encoding="utf-8").split("\n")
        if unfinished:  # an interrupted write; that case is measured again
            path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        for entry in map(json.loads, lines):
            key = entry.pop("tool"), entry.pop("case"), entry.pop("fingerprint")
            self._entries[key] = Measurement(**entry)

    def has(self, tool: str, case: str, stamp: str) -> bool:
        return (tool, case, stamp) in self._entries

    def measure(
        self, tool: str, case: str, stamp: str, run: Callable[[], Measurement]
    ) -> Measurement:
        """The recorded measurement, or else a new one, recorded."""
        if found := self._entries.get((tool, case, stamp)):
            return found
        result = self._entries[tool, case, stamp] = run()
        entry = {"tool": tool, "case": case, "fingerprint": stamp, **asdict(result)}
        with self._lock, self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(entry) + "\n")
            mark = ">" if result.capped else ""
            print(f"{tool} {case}: {result.verdict}, {mark}{result.cpu:.2f} s", file=sys.stderr)
        return result
