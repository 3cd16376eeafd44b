"""A symbolic analyser for cryptographic protocols with choice.

The names below are imported on first use, so that the command starts quickly.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unbraid.api import analyze, analyze_all, check, load, loads, replay, strands
    from unbraid.api.reports import Report
    from unbraid.engine.errors import EngineError
    from unbraid.model.diagnostics import Diagnostic, SpecError
    from unbraid.model.goals import Verdict
    from unbraid.model.protocol import Protocol
    from unbraid.model.results import Analysis, GoalResult, Progress, Replay, Trace

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Diagnostic",
    "EngineError",
    "GoalResult",
    "Progress",
    "Protocol",
    "Replay",
    "Report",
    "SpecError",
    "Trace",
    "Verdict",
    "analyze",
    "analyze_all",
    "check",
    "load",
    "loads",
    "replay",
    "strands",
]

_HOMES = ("model.diagnostics", "model.results", "engine.errors", "api.reports", "api")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            if value := getattr(importlib.import_module(f"unbraid.{home}"), name, None):
                return value
        raise AttributeError(f"module 'unbraid' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
