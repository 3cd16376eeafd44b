"""Results that know their protocol, so that they can print and draw themselves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, GoalResult


class Result(GoalResult):
    """The verdict on one goal. A notebook shows the chart of its attack."""

    protocol: Protocol | None = None

    def __str__(self) -> str:
        from unbraid.report.text import goal_text

        return goal_text(self.protocol, self) if self.protocol else repr(self)

    def _repr_html_(self) -> str | None:
        from unbraid.report.notebook import result_html

        return result_html(self.protocol, self) if self.protocol else None


def result_of(protocol: Protocol, result: GoalResult) -> Result:
    bound = Result(*result)
    bound.protocol = protocol
    return bound


@dataclass(frozen=True)
class Report(Analysis):
    """The results for one protocol. Iterate over them, or look one up by its goal's name."""

    def __getitem__(self, goal: str) -> GoalResult:
        return {result.goal: result for result in self.results}[goal]

    def __iter__(self) -> Iterator[GoalResult]:
        return iter(self.results)

    def __str__(self) -> str:
        return "\n".join(map(str, self.results))

    @property
    def as_wanted(self) -> bool:
        """Every goal was decided, and came out as the specification wants."""
        return all(result.verdict == result.wanted for result in self.results)

    def to_json(self) -> dict[str, Any]:
        """What `analyze --json` prints."""
        from unbraid.report.json_report import results_json

        return results_json([self])

    def to_html(self) -> str:
        """The page that `analyze --html` writes."""
        from unbraid.report.html import page_html

        return page_html([self])

    def _repr_html_(self) -> str:
        from unbraid.report.notebook import notebook_html

        return notebook_html(self)
