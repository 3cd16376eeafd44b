"""Where the files that ship with the package are."""

from __future__ import annotations

import os

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def data_directory(name: str) -> str:
    """`prolog` or `specs`: inside the package when it came from a wheel, else in the checkout."""
    packaged = os.path.join(_PACKAGE, "data", name)
    if os.path.isdir(packaged):
        return packaged
    return os.path.join(os.path.dirname(os.path.dirname(_PACKAGE)), name)


def prolog_directory() -> str:
    return data_directory("prolog")
