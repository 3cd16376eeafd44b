"""The limits on input, for both readers. docs/limits.md explains them."""

from __future__ import annotations

import sys
from typing import NamedTuple

from unbraid.model.diagnostics import Diagnostic, Position, SpecError


class Limit(NamedTuple):
    """A named bound, which a reader tests as it goes so that it refuses at once."""

    name: str
    maximum: int
    unit: str
    remedy: str

    def error(self, position: Position | None) -> SpecError:
        message = f"the limit on {self.name} is exceeded: more than {self.maximum:,} {self.unit}"
        return SpecError([Diagnostic("error", message, position, self.remedy)])

    def check(self, amount: int, position: Position | None) -> None:
        if amount > self.maximum:
            raise self.error(position)


FILE_SIZE = Limit("file size", 4_000_000, "bytes", "Check that this is the file you meant.")
NESTING = Limit(
    "nesting",
    500,
    "levels",
    "Each bracket, operator and branch is a level. Split the term or the role.",
)
MACRO_STEPS = Limit(
    "macro expansion", 100_000, "steps", "Look for a macro that calls itself without end."
)
EXPANDED_SIZE = Limit(
    "expanded size",
    1_000_000,
    "symbols",
    "Look for macros that each repeat their argument, or the one before.",
)
PATHS = Limit(
    "paths",
    1024,
    "paths through a process that has to be split",
    "Write out only the branches that matter.",
)
SORTS = Limit("sorts", 1000, "sorts", "Use constants of one sort in place of a sort for each.")

_FRAMES_PER_LEVEL = 20


def allow_nesting() -> None:
    """Lets Python recurse through any term or process within `NESTING`."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_LEVEL * NESTING.maximum))
