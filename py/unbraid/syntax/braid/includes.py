"""Follows `use`, to the library and to other files."""

from __future__ import annotations

import os
import re

from unbraid.model.diagnostics import SpecError
from unbraid.syntax.braid.nodes import Node, parse_file
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.source import read_source, tidy

LIBRARY = os.path.join(os.path.dirname(__file__), "library")


def declarations(text: str, file: str, problems: Problems) -> list[Node]:
    """Those of the text, after those of everything that it includes. A file counts once."""
    seen = {os.path.realpath(file)}

    def gather(text: str, file: str) -> list[Node]:
        own = list(parse_file(text, file, problems))
        included: list[Node] = []
        for item in (item for node in own if node.kind == "use" for item in node.children):
            path = _path(item, problems)
            if path and os.path.realpath(path) not in seen:
                seen.add(os.path.realpath(path))
                try:
                    included += gather(tidy(read_source(path).text, path), path)
                except SpecError as error:
                    problems.add(
                        d._replace(position=d.position or item.position) for d in error.diagnostics
                    )
        return included + own

    return gather(text, file)


def theories() -> dict[str, str]:
    """The library's files, by the names of their theories."""
    files = sorted(name for name in os.listdir(LIBRARY) if name.endswith(".braid"))
    return {name.removesuffix(".braid"): os.path.join(LIBRARY, name) for name in files}


def providers(name: str) -> str:
    """A sentence that names the theory of the library that declares the name, if one does."""
    declares = rf"(?m)^(private )?(sort|const|function|infix) ([\w]+, )*{re.escape(name)}[ ,:\n]"
    for theory, path in theories().items():
        if re.search(declares, read_source(path).text):
            return f"`use {theory}` provides it. "
    return ""


def _path(item: Node, problems: Problems) -> str | None:
    if item.kind == "STRING":
        path = os.path.join(os.path.dirname(item.position.file), item.text)
        if os.path.isfile(path):
            return path
        remedy = "The path starts from the folder of this file."
        problems.error(f"there is no file {path}", item.position, remedy)
        return None
    library = theories()
    if item.text not in library:
        remedy = f"The library has {', '.join(library)}. A file of yours goes in double quotes."
        problems.unknown("theory", item.text, item.position, library, remedy)
    return library.get(item.text)
