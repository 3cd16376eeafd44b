"""The attributes of an operator declaration."""

from __future__ import annotations

from unbraid.model.signature import Operator, Rank
from unbraid.syntax.maude.tokens import Problem, Tokens, quoted, suggestion

_SHORT = {
    "associative": "assoc",
    "commutative": "comm",
    "idempotent": "idem",
    "identity:": "id:",
    "precedence": "prec",
    "constructor": "ctor",
    "iterated": "iter",
    "strategy": "strat",
}
_MEANINGLESS = ("frozen", "ctor", "format", "memo", "strat", "iter", "metadata")
_NAMES = ("assoc", "comm", "idem", "id:", "left", "right", "prec", "gather", "ditto", *_MEANINGLESS)


class Attributes:
    """`unit` is the range of tokens of an identity element, which holds on the given `sides`."""

    def __init__(self) -> None:
        self.flags: set[str] = set()
        self.precedence: int | None = None
        self.gather: str | None = None
        self.unit: tuple[int, int] | None = None
        self.sides: tuple[str, ...] = ()
        self.at = 0

    @property
    def ditto(self) -> bool:
        return "ditto" in self.flags

    def axioms(self) -> tuple[object, ...]:
        return self.flags - {"ditto"}, self.sides

    def operator(self, name: str, rank: Rank, kinds: list[str], at: int) -> Operator:
        """The operator with Maude's defaults filled in. `kinds` are those of the rank's sorts."""
        assoc, comm, arity = "assoc" in self.flags, "comm" in self.flags, len(rank.args)
        if self.flags or self.sides:
            alike = kinds[:2] if self.flags == {"comm"} and not self.sides else kinds
            if arity != 2 or len(set(alike)) > 1:
                message = f"the axioms of {quoted(name)} need two arguments of connected sorts"
                raise Problem(at, message, "Change the sorts, or remove the attributes.")
        if "_" not in name:
            return Operator(name, (rank,), assoc, comm)
        left, right = name.startswith("_"), name.endswith("_")
        precedence = self.precedence
        if precedence is None:
            precedence = 0 if not (left or right) else 15 if arity == 1 else 41
        gather = self.gather
        if gather is None:
            letters = ["&"] * arity
            if left:
                letters[0] = "e" if assoc and right and precedence else "E"
            if right:
                letters[-1] = "E"
            gather = "".join(letters)
        if len(gather) != arity:
            message = f"`gather` needs one letter for each argument of {quoted(name)}"
            raise Problem(at, message, "Write, for example, `gather (e E)`.")
        return Operator(name, (rank,), assoc, comm, None, True, precedence, gather)


def read_attributes(tokens: Tokens, start: int, end: int) -> Attributes:
    """The bracketed attributes that fill the range, if it is not empty."""
    words, found = tokens.words, Attributes()
    found.at = start
    if start == end:
        return found
    stop = tokens.partner[start] if words[start] == "[" else start - 1
    if stop + 1 != end:
        message = f"expected the end of the declaration, but found {quoted(words[stop + 1])}"
        raise Problem(stop + 1, message, "Put attributes in `[ ]`, and end with ` .`")
    at = start + 1
    while at < stop:
        word = _SHORT.get(words[at], words[at])
        at += 1
        if word in ("assoc", "comm", "idem", "ditto"):
            found.flags.add(word)
        elif word == "prec":
            if not (words[at].isdecimal() and len(words[at]) < 10):
                raise Problem(at, "`prec` needs a number", "Write, for example, `prec 20`.")
            found.precedence, at = int(words[at]), at + 1
        elif word == "gather":
            letters = words[at + 1 : tokens.partner.get(at, at)]
            if not letters or not set(letters) <= {"e", "E", "&"}:
                raise Problem(at, "`gather` takes `e`, `E` and `&`", "Write, say, `gather (e E)`.")
            found.gather, at = "".join(letters), tokens.partner[at] + 1
        elif word in ("left", "right") and _SHORT.get(words[at], words[at]) == "id:":
            found.sides = (word,)
        elif word == "id:":
            first = at
            while at < stop and (at == first or _SHORT.get(words[at], words[at]) not in _NAMES):
                at = tokens.partner.get(at, at) + 1
            found.unit, found.sides = (first, at), found.sides or ("left", "right")
        elif word not in _MEANINGLESS:
            remedy = suggestion(word, _NAMES, "Remove it.")
            raise Problem(at - 1, f"the attribute {quoted(word)} is not supported", remedy)
        elif words[at] == "(" or word == "metadata":
            at = tokens.partner.get(at, at) + 1
    return found
