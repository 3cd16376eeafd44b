"""Prolog's replies as Python values."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

from unbraid.engine.wire import USER_PREFIX, Struct
from unbraid.model.protocol import Protocol
from unbraid.model.signature import FRESH
from unbraid.model.terms import App, Value, Var


def decode(text: str, protocol: Protocol | None) -> Any:
    """The term that `write_reply/1` wrote.

    Atoms and strings become `str`, lists `list`, messages terms of the model, and other compound
    terms `Struct`. Values and variables are numbered in order of first occurrence.
    """
    names = _Names(protocol)
    operators = protocol.signature.operators if protocol else {}
    values: list[Any] = []
    # Equal terms become one object, which makes them cheap to compare and to pickle.
    terms: dict[tuple[object, ...], App | str] = {}
    for node in json.loads(text):
        if not isinstance(node, list):
            values.append(node)
            continue
        head, args = node[0], tuple([values[index] for index in node[1:]])
        if head is None:
            values.append(list(args))
        elif head.startswith(USER_PREFIX):
            key = head.removeprefix(USER_PREFIX)
            term = App(key, args) if args or key in operators else head
            values.append(terms.setdefault((key, *map(id, args)), term))
        elif head in ("$fresh", "$invented", "$variable"):
            values.append(names.leaf(head, *args))
        else:
            values.append(Struct(head, args))
    return values[-1]


class _Names:
    """Short names that differ from each other and from the protocol's operators."""

    def __init__(self, protocol: Protocol | None) -> None:
        self._by_variable = protocol is not None and protocol.language == "braid"
        operators = protocol.signature.operators.values() if protocol else ()
        self._taken = {operator.name for operator in operators}
        self._counts: Counter[str] = Counter()
        self._leaves: dict[str, Value | Var] = {}

    def leaf(self, kind: str, first: Any, second: Any) -> Value | Var:
        key = repr((kind, first, second))
        if key not in self._leaves:
            if kind == "$fresh":
                stem = _stem(second) if self._by_variable else "r"
                self._leaves[key] = Value("fresh", self._next(stem), FRESH)
            elif kind == "$invented":
                self._leaves[key] = Value("invented", self._next(_stem(first).lower()), first)
            else:
                self._leaves[key] = Var(self._next(_stem(first)[0].upper()), first)
        return self._leaves[key]

    def _next(self, stem: str) -> str:
        while True:
            self._counts[stem] += 1
            name = f"{stem}{'_' * stem[-1].isdigit()}{self._counts[stem]}"
            if name not in self._taken:
                self._taken.add(name)
                return name


def _stem(name: Any) -> str:
    """The name without the suffix that tells copies of a variable apart."""
    while isinstance(name, Struct):
        name = name.args[0]
    text = str(name)
    length = next((n for n, c in enumerate(text) if not (c.isalnum() or c in "_'")), len(text))
    return text[:length] or "v"
