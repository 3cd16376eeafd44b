"""Follows `use`, to the library and to other files."""

from __future__ import annotations

import os
import re

from unbraid.model.diagnostics import SpecError
from unbraid.syntax.braid.nodes import Node, parse_file
from unbraid.syntax.braid.problems import Problems
from unbraid.syntax.source import read_source, tidy

LIBRARY = os.path.join(os.path.dirname(__file__), "library")


class Sources:
    """A text with everything that it includes. A file counts once."""

    def __init__(self, text: str, file: str, problems: Problems) -> None:
        self.problems = problems
        #: Those of a file come after those of the files that it includes.
        self.declarations: list[Node] = []
        #: For each file, itself and the files that it includes, directly or not.
        self.visible: dict[str, set[str]] = {}
        self._files = {os.path.realpath(file): file}
        self._gather(text, file)

    def _gather(self, text: str, file: str) -> None:
        visible = self.visible[file] = {file}
        own = list(parse_file(text, file, self.problems))
        for item in (item for node in own if node.kind == "use" for item in node.children):
            if path := _path(item, self.problems):
                path = self._files.setdefault(os.path.realpath(path), path)
                if path not in self.visible:
                    self._include(path, item)
                visible.update(self.visible.get(path, ()))
        self.declarations += own

    def _include(self, path: str, item: Node) -> None:
        try:
            self._gather(tidy(read_source(path).text, path), path)
        except SpecError as error:
            self.problems.add(
                d._replace(position=d.position or item.position) for d in error.diagnostics
            )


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
