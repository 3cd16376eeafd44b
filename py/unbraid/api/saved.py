"""The attacks among earlier results, in whichever form those are given."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from unbraid.model.diagnostics import Diagnostic, Position, SpecError
from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, GoalResult, Replay
from unbraid.report.json_reader import Saved, read_results

_REMEDY = "Make it with `unbraid analyze SPEC --json > RESULT.json`."


def saved_attacks(
    protocol: Protocol, results: Analysis | GoalResult | Mapping[str, Any] | str | os.PathLike[str]
) -> list[Replay]:
    """Each has a trace that is still to be run, or has failed because it cannot be read as one."""
    saved: Sequence[Saved]
    if isinstance(results, GoalResult):
        saved = [Saved("", results)]
    elif isinstance(results, Analysis):
        saved = [Saved("", result) for result in results.results]
    elif isinstance(results, Mapping):
        saved = read_results(dict(results), protocol)
    else:
        path = os.fspath(results)
        saved = read_results(_read_json(path), protocol, path)
    return [
        Replay(result.goal, None, flaw.why, flaw.event or None)
        if flaw
        else Replay(result.goal, result.trace)
        for _, result, flaw in _of_file(saved, protocol.file)
        if flaw or result.trace
    ]


def _of_file(saved: Sequence[Saved], file: str) -> Sequence[Saved]:
    """Results of one file apply to any version of it. Those of several go by the file's name."""
    files = list(dict.fromkeys(entry.file for entry in saved))
    if len(files) <= 1:
        return saved
    for key in (os.path.abspath, os.path.basename):
        if own := [entry for entry in saved if key(entry.file) == key(file)]:
            return own
    message = f"the results are for several files, and {file} is none of them"
    raise SpecError([Diagnostic("error", message, None, f"They are for: {', '.join(files)}.")])


def _read_json(path: str) -> object:
    position = None
    try:
        if path == "-":
            return json.loads(sys.stdin.buffer.read() if sys.stdin else b"")
        with open(path, "rb") as file:
            return json.load(file)
    except OSError as error:
        message = f"cannot read {path}: {error.strerror}"
    except json.JSONDecodeError as error:
        message = f"this is not JSON: {error.msg}"
        position = Position(
            path, error.lineno, error.colno, error.doc.split("\n")[error.lineno - 1]
        )
    except (ValueError, RecursionError):
        message = f"{path} is not JSON"
    raise SpecError([Diagnostic("error", message, position, _REMEDY)])
