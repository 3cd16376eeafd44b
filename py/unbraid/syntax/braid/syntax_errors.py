"""Turns the parser's errors into advice."""

from __future__ import annotations

import re

from lark import UnexpectedInput, UnexpectedToken

from unbraid.model.diagnostics import Diagnostic, Position
from unbraid.model.spelling import DECLARATIONS, RESERVED, WORD
from unbraid.syntax.braid.problems import Problems

_SPELLINGS = {
    "NAME": "a name",
    "STRING": "text in double quotes",
    "SYMBOL": "an operator",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "LSQB": "`[`",
    "RSQB": "`]`",
    "COMMA": "`,`",
    "COLON": "`:`",
    "EQUAL": "`=`",
    "VBAR": "`|`",
    "LESSTHAN": "`<`",
    "PLUS": "`+`",
    "MINUS": "`-`",
    "QMARK": "`?`",
    "_ARROW": "`->`",
    "_UNEQUAL": "`!=`",
    "_THEN": "`.`",
    "$END": "the next declaration",
}


def explain(error: UnexpectedInput, lines: list[str], file: str, offset: int) -> Diagnostic:
    """`lines` are those that were parsed, and `offset` lines of the file precede them."""
    line, column = max(error.line, 1), max(error.column, 1)
    ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    if isinstance(error, UnexpectedToken) and ended:
        column = error.token.end_column or column
    text = lines[line - 1]
    word = re.match(rf"{WORD}|.?", text[column - 1 :])
    found = word.group() if word and not ended else ""
    message = f"unexpected `{found}`" if found else "the text stops here before it is complete"
    accepted = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    position = Position(file, offset + line, column, text)
    opening = re.match(rf"({WORD}) +\w", text)
    if opening and line > 1 and (hint := Problems().suggest(opening[1], DECLARATIONS)):
        return Diagnostic(
            "error", message, position, f"This line starts with `{opening[1]}`. {hint}".strip()
        )
    return Diagnostic("error", message, position, _remedy(found, accepted))


def _remedy(found: str, accepted: set[str]) -> str:
    keywords = sorted(t.lower() for t in accepted if t not in _SPELLINGS and t[0] != "_")
    if found == "/" or (found in ("(", "-", "%") and "ROLE" in accepted):
        return "A comment starts with `#`."
    if "ROLE" in accepted:
        start = Problems().suggest(found, DECLARATIONS)
        return f"{start}A declaration starts with one of: {', '.join(DECLARATIONS)}."
    if found in RESERVED and "NAME" in accepted and "SYMBOL" not in accepted:
        return f"This is a keyword. As a name it needs backquotes: `{found}`."
    if "FRESH" in accepted:
        start = Problems().suggest(found, keywords)
        return f"{start}A step starts with `+`, `-`, `(` or one of: {', '.join(keywords)}."
    if {"NAME", "SYMBOL", "LPAR"} == accepted:
        return "Expected a term."
    if "SYMBOL" in accepted:
        accepted = accepted - {"NAME", "LPAR", "COLON"}
    options = [spelling for token, spelling in _SPELLINGS.items() if token in accepted]
    options = [f"`{keyword}`" for keyword in keywords] + options
    listed = ", ".join(options[:-1]) + " or " + options[-1] if options[1:] else "".join(options)
    return f"{Problems().suggest(found, keywords) if found else ''}Expected {listed}."
