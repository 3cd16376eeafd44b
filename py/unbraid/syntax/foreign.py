"""Recognises a file that could not be read as one written for another tool."""

from __future__ import annotations

import os
import re

from unbraid.model.diagnostics import Diagnostic, Position

_REWRITE = "unbraid reads .braid and Maude-NPA files. `unbraid new NAME` writes one to start from."

# What the file is, its extensions, and the start of a line that only such a file has.
_LANGUAGES = (
    (
        "a ProVerif model",
        (".pv", ".pvl", ".pi", ".pitype"),
        r"free [\w ,]+: *\w+ *(\[private\])?\.|reduc\s+forall\b|query\b.{0,200}(attacker|event) *\("
        r"|fun \w+ *\([\w ,]*\) *: *\w+.{0,40}\.",
    ),
    (
        "a Tamarin theory",
        (".spthy", ".sapic"),
        r"theory +\w+\s+begin\b|builtins *:|(rule|lemma) +\w+ *(\[.{0,80}\])? *:",
    ),
    (
        "a Scyther protocol",
        (".spdl",),
        r"protocol +[\w@^-]+ *\([\w ,]+\)\s*\{|(send|recv|claim)_!?\w+ *\(.{0,400}\) *;",
    ),
    ("a CPSA protocol", (".scm", ".lisp"), r"\(defprotocol\b"),
    ("a Verifpal model", (".vp",), r"attacker *\[(active|passive)\]"),
    ("an AVISPA model", (".hlpsl",), r"played_by +\w+ +def *="),
)
_OURS = {
    "braid": ("a Maude-NPA specification", ".maude", r"fmod +PROTOCOL-"),
    "maude": ("in the .braid language", ".braid", r"role +\S+ *="),
}


def recognise(text: str, file: str, language: str) -> Diagnostic | None:
    """An error that says what the text is, if it is not in the language that it was read as."""
    if language == "maude" and _find(_OURS["braid"][2], text, file):
        return None
    what, extension, pattern = _OURS[language]
    if position := _find(pattern, text, file):
        return Diagnostic("error", f"this file is {what}", position, f"Name it *{extension}.")
    if language == "braid" and _find(_OURS["maude"][2], text, file):
        return None
    extension = os.path.splitext(file)[1].lower()
    for what, extensions, pattern in _LANGUAGES:
        position = _find(pattern, text, file)
        if position or extension in extensions:
            position = position or Position(file, 1, 1, text.partition("\n")[0])
            return Diagnostic("error", f"this looks like {what}", position, _REWRITE)
    return None


def _find(pattern: str, text: str, file: str) -> Position | None:
    match = re.search(rf"(?m)^[ \t]*({pattern})", text)
    if match is None:
        return None
    line = text[match.start() :].partition("\n")[0]
    return Position(
        file, text.count("\n", 0, match.start()) + 1, match.start(1) - match.start() + 1, line
    )
