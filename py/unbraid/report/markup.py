"""HTML and XML elements in which every string is text, unless it is marked as markup."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from unbraid.report.safe import printable


class Markup(str):
    """A string that is already escaped."""


def join(children: Iterable[str]) -> Markup:
    return Markup("".join(c if isinstance(c, Markup) else escape(printable(c)) for c in children))


def element(name: str, /, *children: str, **attributes: str | float | None) -> Markup:
    """`class_` stands for `class` and `data_step` for `data-step`. None leaves an attribute out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{join([_spelt(value)])}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{join(children)}</{name}>")


def _spelt(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:g}"
