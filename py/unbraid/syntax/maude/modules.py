"""Splits a file into modules and statements, and skips the commands around them."""

from __future__ import annotations

from typing import NamedTuple

from unbraid.syntax.maude.tokens import END, Problem, Tokens, quoted, suggestion

SYMBOLS = "PROTOCOL-EXAMPLE-SYMBOLS"
ALGEBRAIC = "PROTOCOL-EXAMPLE-ALGEBRAIC"
SPECIFICATION = "PROTOCOL-SPECIFICATION"

_IMPORTS = ("protecting", "pr", "including", "inc", "extending", "ex")
_DECLARATIONS = ("sort", "sorts", "subsort", "subsorts", "op", "ops", "var", "vars")
_UNSUPPORTED = {
    "ceq": "conditional equations",
    "cq": "conditional equations",
    "mb": "memberships",
    "cmb": "memberships",
    "rl": "rewrite rules",
    "crl": "rewrite rules",
}
_MODULE_ENDS = ("endfm", "endm")
_KEYWORDS = frozenset((*_IMPORTS, *_DECLARATIONS, *_UNSUPPORTED, *_MODULE_ENDS, "eq"))
_PRELUDE = ("NAT", "INT", "RAT", "FLOAT", "REAL", "STRING", "QID", "CONVERSION", "META-LEVEL")
_BUILT_IN_MODULES = ("DEFINITION-", "BOOL", "TRUTH")


class Statement(NamedTuple):
    """The tokens from `start`, just after the keyword, up to `end`, without the dot."""

    keyword: str
    start: int
    end: int


class Module(NamedTuple):
    """`layer` is the one of Maude-NPA's three modules that this one is, or is imported by."""

    layer: str
    at: int
    statements: list[Statement]


def read_modules(tokens: Tokens) -> list[Module]:
    """The three modules and those that they import, each after its imports."""
    found = _scan(tokens)
    for name in (SYMBOLS, SPECIFICATION):
        if name not in found:
            raise _cut_short(tokens) or Problem(
                0,
                f"the module {name} is missing",
                f"A Maude-NPA file holds `fmod NAME is ... endfm` for {SYMBOLS}, {ALGEBRAIC} "
                f"and {SPECIFICATION}. Paste in any that it would `load`.",
            )
    ordered: list[Module] = []
    unused = dict(found)

    def visit(name: str, layer: str) -> None:
        module = unused.pop(name)
        for statement in module.statements:
            if statement.keyword in _IMPORTS:
                for at in range(statement.start, statement.end):
                    follow(at, layer)
        ordered.append(module._replace(layer=layer))

    def follow(at: int, layer: str) -> None:
        name = tokens.words[at]
        if name in unused:
            visit(name, layer)
        elif name in _PRELUDE and name not in found:
            message = f"the sorts and operators of {quoted(name)} are not available"
            tokens.warn(at, message, "Declare those that you use, and remove the import.")
        elif not (name in found or name in ("+", ALGEBRAIC) or name.startswith(_BUILT_IN_MODULES)):
            remedy = suggestion(name, found, "Declare what you need from it in this file.")
            tokens.report(Problem(at, f"importing {quoted(name)} is not supported", remedy))

    for name in (SYMBOLS, ALGEBRAIC, SPECIFICATION):
        if name in unused:
            visit(name, name)
    for name, module in unused.items():
        remedy = suggestion(name, [ALGEBRAIC], "Import it with `protecting`, or remove it.")
        # Without its theory, a protocol could be proved secure by a slip in one name.
        problem = Problem(module.at, f"nothing imports the module {quoted(name)}", remedy)
        tokens.report(problem, "warning" if ALGEBRAIC in found else "error")
    return ordered


def _scan(tokens: Tokens) -> dict[str, Module]:
    words = tokens.words
    found: dict[str, Module] = {}
    at, last = 0, len(words) - 1
    while at < last:
        word = words[at]
        if word in ("fmod", "mod") and words[at + 2 : at + 3] == ["is"]:
            name = words[at + 1]
            if name in found:
                raise Problem(at + 1, f"the module {quoted(name)} is defined twice", "Keep one.")
            found[name] = Module(name, at + 1, [])
            at = _statements(tokens, at + 3, found[name])
        elif word in ("eof", "q", "quit") and SPECIFICATION in found:
            break
        elif word == "fmod":
            raise Problem(at, "this module has no `is` after its name", "Write `fmod NAME is`.")
        elif word in ("eq", *_DECLARATIONS) and found and _starts_line(tokens, at):
            remedy = "Move it before the `endfm`, or comment it out."
            tokens.warn(at, f"this `{word}` is outside every module, and has no effect", remedy)
        at += 1
    return found


def _starts_line(tokens: Tokens, at: int) -> bool:
    return tokens.position(at - 1).line < tokens.position(at).line


def _statements(tokens: Tokens, at: int, module: Module) -> int:
    """Adds the statements from `at` to the module, and returns the index of its `endfm`."""
    words = tokens.words
    while words[at] not in _MODULE_ENDS:
        keyword = words[at]
        if keyword in (END, "fmod"):
            raise _cut_short(tokens) or Problem(
                module.at, "this module has no `endfm`", "Add it after the last statement."
            )
        end = _statement_end(tokens, at)
        with tokens.reporting():
            if keyword in _UNSUPPORTED:
                message = f"{_UNSUPPORTED[keyword]} (`{keyword}`) are not supported"
                raise Problem(at, message, "Use `eq` with sorts, or a condition in the role.")
            if keyword not in _KEYWORDS:
                remedy = suggestion(keyword, sorted(_KEYWORDS), "A comment starts with `---`.")
                raise Problem(at, f"a statement cannot start with {quoted(keyword)}", remedy)
            tokens.pair_brackets(at, end)
            module.statements.append(Statement(keyword, at + 1, end + (words[end] != ".")))
        at = end + 1
    return at


def _statement_end(tokens: Tokens, start: int) -> int:
    """The index of the statement's dot. Processes and grammars have dots of their own."""
    words = tokens.words
    any_dot = words[start] not in ("eq", "op", "ops", *_UNSUPPORTED)
    at = start
    while words[at] != END and words[at] not in _MODULE_ENDS:
        word = words[at]
        if word[-1] == ".":
            following = words[at + 1]
            if following in _KEYWORDS or following in (END, "fmod") or (any_dot and word == "."):
                words[at] = word[:-1] or word
                return at
        elif word == "->" and words[start] != "eq":
            any_dot = True
        at += 1
    raise _cut_short(tokens) or Problem(
        start, "this statement does not end with a dot", "Add a space and a `.` after it."
    )


def _cut_short(tokens: Tokens) -> Problem | None:
    if not tokens.open_comment:
        return None
    return Problem(
        len(tokens.words) - 1,
        "this comment runs to the end of the file",
        "A comment that starts with `(` ends at the balancing `)`. Add it, or put a word first.",
    )
