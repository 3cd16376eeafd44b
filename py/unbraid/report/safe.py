"""Users' text, made harmless to a terminal."""

# Scripts such as Persian and Hindi need the joiners, and they move nothing on the screen.
_JOINERS = "\u200c\u200d"


def printable(text: str) -> str:
    """One line in which control characters and direction overrides are written as escapes."""
    if text.isprintable():
        return text
    return "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable() or character in _JOINERS:
        return character
    if character in "\t\u00a0":
        return " "
    return character.encode("unicode_escape").decode("ascii")


def encodable(text: str, encoding: str) -> str:
    """The text in characters that the encoding has: `!=` for `≠`, and escapes for the rest."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.replace("≠", "!=").encode(encoding, "backslashreplace").decode(encoding)
    return text
