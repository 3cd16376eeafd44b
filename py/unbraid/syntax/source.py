"""From bytes to the text that both readers see."""

from __future__ import annotations

import codecs
import os
import sys

from unbraid.model.diagnostics import Diagnostic, Position, SpecError
from unbraid.syntax.limits import FILE_SIZE

STDIN = "<stdin>"

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_source(path: str) -> str:
    """The decoded contents of a file, or of standard input for `-`."""
    try:
        if path == "-":
            return decode(sys.stdin.buffer.read(FILE_SIZE.maximum + 1), STDIN)
        with open(path, "rb") as stream:
            return decode(stream.read(FILE_SIZE.maximum + 1), path)
    except OSError as error:
        message = f"cannot read {path}: {os.strerror(error.errno or 0).lower()}"
        raise SpecError([Diagnostic("error", message, None, "Check the path.")]) from None


def decode(data: bytes, file: str) -> str:
    FILE_SIZE.check(len(data), Position(file, 1, 1))
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def tidy(text: str, file: str) -> str:
    FILE_SIZE.check(len(text), Position(file, 1, 1))
    return text.replace("\r\n", "\n").replace("\r", "\n")
