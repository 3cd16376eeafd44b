"""The goals of a corpus, from its table `verdicts.tsv`."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

SLOW_SECONDS = 5


@dataclass(frozen=True)
class Goal:
    path: Path
    file: str
    name: str
    expected: str
    required: bool
    recorded_seconds: float
    """Maude-NPA's time in the table; infinite where it gave no verdict or was not run."""

    @property
    def label(self) -> str:
        return f"{self.file}:{self.name}"

    @property
    def compared(self) -> bool:
        """Whether Maude-NPA is worth timing: on the others it mostly loads itself."""
        return self.required and self.recorded_seconds >= SLOW_SECONDS


def read_goals(corpus: Path) -> list[Goal]:
    with (corpus / "verdicts.tsv").open(encoding="utf-8") as table:
        return [
            Goal(
                (corpus / row["file"]).resolve(),
                row["file"],
                row["goal"],
                row["expected"],
                row["need"] == "decide",
                _seconds(row["maude_npa_seconds"]),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def _seconds(text: str) -> float:
    return float(text) if text[:1].isdigit() else math.inf
