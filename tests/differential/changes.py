"""Changes to the running engine, made from outside by `changes.pl`."""

import re
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from tests.support.prolog import solve
from unbraid import loads

_SOURCE = Path(__file__).with_name("changes.pl")
FAULTS = re.findall(r"^fault\(([a-z_]+),", _SOURCE.read_text(), re.MULTILINE)


@cache
def _other_protocol():
    """Loading it makes the engine forget what it had compiled."""
    return loads("use names", language="braid")


@contextmanager
def changed(name):
    """The engine with one of `FAULTS`, or with `eager_lemmas`."""
    assert solve(_other_protocol(), "apply_change(N)", modules=[_SOURCE], N=name) is not None, name
    try:
        yield
    finally:
        solve(_other_protocol(), "undo_change(N)", modules=[_SOURCE], N=name)
