"""From bytes to the text that both readers see, however an editor saved it or a PDF set it."""

from __future__ import annotations

import codecs
import os
import re
import sys
from functools import cache
from typing import NamedTuple

from unbraid.model.diagnostics import Diagnostic, Position, SpecError
from unbraid.syntax.limits import FILE_SIZE

STDIN = "<stdin>"

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {b"%PDF-": "a PDF", b"PK\3\4": "an archive or an office document", b"{\\rtf": "RTF"}
_LOOK_ALIKES = {
    " ": "\v\f\u00a0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))),
    "\n": "\u0085\u2028\u2029",
    "": "\u00ad\u200b\u200e\u200f\u2060\ufeff",
    "-": "\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d",
    "'": "\u00b4\u02b9\u02bc\u2018\u2019\u2032",
    "''": "\u2033",
    "'''": "\u2034",
    '"': "\u201c\u201d",
    "*": "\u2217",
    "|": "\u2223",
    "ff": "\ufb00",
    "fi": "\ufb01",
    "fl": "\ufb02",
    "ffi": "\ufb03",
    "ffl": "\ufb04",
}


class Source(NamedTuple):
    """`guess` says which encoding was assumed, for when the text turns out to be unreadable."""

    text: str
    guess: Diagnostic | None = None


def read_source(path: str) -> Source:
    """The decoded contents of a file, or of standard input for `-`."""
    try:
        if path != "-":
            with open(path, "rb") as stream:
                return decode(stream.read(FILE_SIZE.maximum + 1), path)
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        return decode(sys.stdin.buffer.read(FILE_SIZE.maximum + 1), STDIN)
    except (OSError, ValueError) as error:
        reason = (getattr(error, "strerror", None) or str(error)).lower()
        raise _refusal(f"cannot read {path}: {reason}", None, _path_remedy(path)) from None


def decode(data: bytes, file: str) -> Source:
    """Honours a byte-order mark. Bytes that are not UTF-8 are taken as Windows-1252 or Latin-1."""
    start = Position(file, 1, 1)
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise _refusal(f"this is {what}, not plain text", start, "Save it as plain text.")
    FILE_SIZE.check(len(data), start)
    encoding = _wide_encoding(data)
    try:
        return Source(data.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        lines = data[: error.start].decode(encoding or "utf-8", "replace").split("\n")
        position = Position(file, len(lines), len(lines[-1]) + 1)
    if encoding:
        message = f"the file is marked as {encoding.upper()}, but is damaged here"
        raise _refusal(message, position, "Save it again, as UTF-8.")
    # Byte by byte, since a file that two editors have touched holds both encodings.
    legacy = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte)
        for byte in range(0x80, 0x100)
    }
    message = "the file is not UTF-8 here, and was read as Windows-1252 (Latin-1)"
    guess = Diagnostic("warning", message, position, "If that is wrong, save it as UTF-8.")
    return Source(data.decode("utf-8", "surrogateescape").translate(legacy), guess)


def tidy(text: str, file: str) -> str:
    """The text with one kind of line end, plain punctuation and no control characters."""
    FILE_SIZE.check(len(text), Position(file, 1, 1))
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")
    if "\0" in text:
        lines = text[: text.index("\0")].split("\n")
        position = Position(file, len(lines), len(lines[-1]) + 1)
        raise _refusal("this is not text: it has a zero byte", position, "Save it as UTF-8.")
    if text.isascii() and text.replace("\n", "").replace("\t", "").isprintable():
        return text
    import unicodedata

    text = re.sub(r"\x1b\[[0-9;]*m", "", text)  # colours, as copied from a terminal
    return unicodedata.normalize("NFC", text.translate(_replacements()))


@cache
def _replacements() -> dict[int, str]:
    unusable = (*range(0x80, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A))
    table = dict.fromkeys((*unusable, *range(0xD800, 0xE000)), "\ufffd")
    # Unicode's pictures of the controls keep names apart, and show in a message what is there.
    table |= {code: chr(0x2400 + code) for code in range(32) if chr(code) not in "\t\n"}
    table[0x7F] = "\u2421"
    return table | {ord(char): plain for plain, chars in _LOOK_ALIKES.items() for char in chars}


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, the zero half of each ASCII character gives UTF-16 away.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) + min(len(data), 4000) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _path_remedy(path: str) -> str:
    from difflib import get_close_matches

    folder, name = os.path.split(path)
    if os.path.isdir(path):
        return "Name a .braid or .maude file in it."
    try:
        close = get_close_matches(name, os.listdir(folder or "."), n=1, cutoff=0.75)
    except (OSError, ValueError):
        close = []
    if close and close != [name]:
        return f"Did you mean {os.path.join(folder, close[0])}?"
    return "Check the path and its permissions."


def _refusal(message: str, position: Position | None, remedy: str) -> SpecError:
    return SpecError([Diagnostic("error", message, position, remedy)])
