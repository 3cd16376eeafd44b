"""Time Scyther on its own model of a protocol."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from bench.process import Measurement, Process

_ANSWERS = {"Fail": "attacked", "proof of correctness": "proved", "within bounds": "only bounded"}


def run_scyther(tool: Path, model: Path, cap: int) -> Measurement:
    """All claims, with Scyther's defaults: typed matching and at most five runs."""
    cost, output = Process([tool, "--plain", model], cap).finish()
    claims = [line for line in output.splitlines() if line.startswith("claim\t")]
    answers = Counter(
        next((word for sign, word in _ANSWERS.items() if sign in claim), "other")
        for claim in claims
    )
    verdict = ", ".join(f"{number} {word}" for word, number in sorted(answers.items()))
    return replace(cost, verdict=verdict if verdict and not cost.capped else "unknown")
