"""What can go wrong in the engine, as opposed to in the input."""

from __future__ import annotations

from typing import Literal


class EngineError(Exception):
    """A fault of the tool or of its installation."""


class RequestFault(EngineError):
    """One request failed or threw. Prolog can go on with others."""


class Stopped(Exception):
    """A limit ended a request."""

    def __init__(self, limit: Literal["time", "memory"]) -> None:
        super().__init__(limit)
        self.limit = limit
