"""What the figures were measured on."""

import os
import platform
import re
from pathlib import Path

from bench.analyser import COMMAND, run_command


def describe(jobs: int, with_maude: bool) -> str:
    details = Path("/proc/cpuinfo")
    found = details.exists() and re.search(r"model name\s*: (.*)", details.read_text())
    tools = run_command(COMMAND, "--version")[1].splitlines()
    if with_maude:
        tools.append(f"Maude {run_command('maude', '--version')[1].strip()}")
    return (
        f"Measured on {os.cpu_count()} cores of {found[1] if found else platform.machine()} under "
        f"{platform.system()}, {jobs} processes at a time, with {', '.join(tools)}."
    )
