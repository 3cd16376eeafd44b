"""How the native language spells names, for its reader and for the printers."""

from __future__ import annotations

import re

DECLARATIONS = (
    "protocol", "theory", "use", "data", "private", "sort", "enum", "const", "function", "infix",
    "equation", "var", "macro", "process", "role", "intruder", "secret", "agree", "run", "attack",
)  # fmt: skip
# The keywords that can stand where a name can.
RESERVED = frozenset((
    "then", "else", "and", "or", "not", "honest", "dishonest", "many", "to", "from", "in",
    "instance", "knows", "unlearnt", "irreducible", "where", "order", "never", "unsupported",
    "otherwise", "if",
))  # fmt: skip

# `\w` lacks combining marks, so all is allowed that is outside Latin-1 and the blocks of symbols.
WORD = r"\w(?:[\w']|[^\s -ÿ‐-⯿])*"
SYMBOL = r"[-;*^+|&@%~<>\/$\\×‖∀-≟≡-⋄⋆-⋿⨀-⫿]+"


def quoted(name: str) -> str:
    """The name as a file must spell it."""
    if re.fullmatch(WORD, name) and name not in RESERVED and name not in (*DECLARATIONS, "_"):
        return name
    return "`" + name.replace("`", "``") + "`"


def quoted_infix(name: str) -> str:
    """Likewise for what stands between the arguments of an infix operator."""
    return name if re.fullmatch(SYMBOL, name) else quoted(name)


def unquoted(spelling: str) -> str:
    return spelling[1:-1].replace("``", "`") if spelling.startswith("`") else spelling
