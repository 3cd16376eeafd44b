"""Time the `unbraid` command of this checkout."""

import json
import sys
from dataclasses import replace
from pathlib import Path

from bench.journal import fingerprint
from bench.process import Measurement, Process

ROOT = Path(__file__).resolve().parents[1]
COMMAND = Path(sys.executable).with_name("unbraid")
_SOURCES = {".py", ".pl", ".lark", ".braid"}
_BACKSTOP_SECONDS = 300


def code_fingerprint() -> str:
    folders = (ROOT / "py", ROOT / "prolog")
    return fingerprint(sorted(f for d in folders for f in d.rglob("*") if f.suffix in _SOURCES))


def run_command(*command: str | Path) -> tuple[Measurement, str]:
    """The cost and output of a command that is meant to stop by itself."""
    return Process(command, _BACKSTOP_SECONDS).finish()


def run_unbraid(*arguments: str | Path) -> Measurement:
    """One `analyze`. Of several goals it gives the distinct verdicts and the sum of the states."""
    cost, output = run_command(COMMAND, "analyze", "--json", *arguments)
    try:
        results = json.loads(output)["results"]
    except ValueError:
        return replace(cost, verdict="no result", note="the file was refused, or the tool failed")
    return replace(
        cost,
        verdict=", ".join(sorted({result["verdict"] for result in results})),
        states=sum(result["states"] for result in results),
        note=next((result["reason"] for result in results if result["reason"]), ""),
    )
