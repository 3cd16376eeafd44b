"""Python values as the text of a Prolog term, which Prolog reads and never calls."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from unbraid.model.terms import App, Term, Value, Var

USER_PREFIX = "u:"
_NEEDS_ESCAPE = re.compile(r"[\x00-\x1f\x7f'\\]")


class Struct(NamedTuple):
    """A compound term that is no message."""

    name: str
    args: tuple[Any, ...]


def struct(name: str, *args: object) -> Struct:
    return Struct(name, args)


def pair(key: object, value: object) -> Struct:
    return Struct("-", (key, value))


def quoted(name: str) -> str:
    """The atom of that name."""
    return "'" + _NEEDS_ESCAPE.sub(lambda found: f"\\x{ord(found[0]):x}\\", name) + "'"


class Message:
    """One text for `message_term/2`. Equal subterms are written once.

    A string becomes an atom, `None` the atom `none`, and a list or a plain tuple a list.
    Variables get their sorts unless they are to stay `plain`.
    """

    def __init__(self, plain: bool = False) -> None:
        self.variables: dict[Var, str] = {}
        self._plain = plain
        self._definitions: list[str] = []
        self._by_text: dict[str, str] = {}
        # Hashing a term walks all of it, so look it up by identity, and keep it alive.
        self._by_identity: dict[int, tuple[Term, str]] = {}

    def text(self, value: object) -> str:
        body = self.encode(value)
        return "message([" + ",\n".join(self._definitions) + "],\n" + body + ")"

    def encode(self, value: object) -> str:
        if isinstance(value, str):
            return quoted(value)
        if isinstance(value, Struct):
            return f"{quoted(value.name)}({','.join(map(self.encode, value.args))})"
        if isinstance(value, App | Var | Value):
            return self._term(value)
        if isinstance(value, list | tuple):
            return f"[{','.join(map(self.encode, value))}]"
        if isinstance(value, int):
            return str(value).lower()
        if value is None:
            return "none"
        raise TypeError(f"no Prolog term for a {type(value).__name__}")

    def _term(self, root: Term) -> str:
        known = self._by_identity
        stack = [root]
        while stack:
            term = stack.pop()
            if id(term) in known:
                continue
            if isinstance(term, Var):
                text = self._variable(term)
            elif isinstance(term, Value):
                text = self._value(term)
            elif missing := [arg for arg in term.args if id(arg) not in known]:
                stack += [term, *reversed(missing)]
                continue
            else:
                text = quoted(USER_PREFIX + term.op)
                if term.args:
                    text = self._shared(f"{text}({','.join(known[id(a)][1] for a in term.args)})")
            known[id(term)] = (term, text)
        return known[id(root)][1]

    def _shared(self, text: str, definition: str = "{name}={text}") -> str:
        if text not in self._by_text:
            self._by_text[text] = name = f"T{len(self._by_text)}"
            self._definitions.append(definition.format(name=name, text=text))
        return self._by_text[text]

    def _variable(self, variable: Var) -> str:
        if variable not in self.variables:
            self.variables[variable] = name = f"V{len(self.variables)}"
            if not self._plain:
                self._definitions.append(f"variable({name},{quoted(variable.sort)})")
        return self.variables[variable]

    def _value(self, value: Value) -> str:
        if value.kind == "fresh":
            return self._shared(f"'$fresh'(0,{quoted(value.name)})")
        return self._shared(f"{quoted(value.sort)},{quoted(value.name)}", "invented({name},{text})")
