"""The cost of reading and checking a Maude-NPA file as it grows, in both languages.

`python -m bench.input_size FILE COPIES...` repeats the file's role strands and goals.
"""

import re
import sys
import time
import tracemalloc
from pathlib import Path

import unbraid
from unbraid.report.braid import braid_text

_ROLES = re.compile(r"(eq STRANDS-PROTOCOL\s*=)(.*?)(?=\[nonexec\])", re.DOTALL)
_GOALS = re.compile(r"eq ATTACK-STATE\((\d+)\)(.*?\[nonexec\] *\.)", re.DOTALL)


def enlarged(text: str, factor: int) -> str:
    """Every role and goal `factor` times, the comments between them included."""
    text = _ROLES.sub(lambda m: m[1] + " & ".join([m[2]] * factor), text)
    return _GOALS.sub(
        lambda m: "\n".join(f"eq ATTACK-STATE({n + 1}00{m[1]}){m[2]}" for n in range(factor)), text
    )


def cost(text: str, file: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes. Tracing memory is slow, so it has a run of its own."""
    start = time.process_time()
    unbraid.loads(text, file=file)
    seconds = time.process_time() - start
    tracemalloc.start()
    unbraid.loads(text, file=file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main(path: str, factors: list[int]) -> None:
    original = Path(path).read_text("utf-8", "replace")
    print("| Language | Copies | kB | Seconds | MB |\n|---|---:|---:|---:|---:|")
    for suffix in (".maude", ".braid"):
        for factor in factors:
            text = enlarged(original, factor)
            if suffix == ".braid":
                text = braid_text(unbraid.loads(text, language="maude"))
            if factor == factors[0]:
                unbraid.loads(text, file=f"imports{suffix}")  # keeps imports out of the figures
            seconds, megabytes = cost(text, f"copies{suffix}")
            size = len(text.encode()) / 1000
            print(f"| `{suffix}` | {factor} | {size:,.0f} | {seconds:.2f} | {megabytes:.1f} |")


if __name__ == "__main__":
    main(sys.argv[1], [int(factor) for factor in sys.argv[2:]] or [1, 10, 100])
