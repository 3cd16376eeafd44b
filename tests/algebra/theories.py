"""Small theories, as text that both unbraid and Maude read."""

import functools
from pathlib import Path
from typing import NamedTuple

from tests.support.prolog import solutions
from unbraid.syntax.reader import parse_term, read_text

PROPERTIES = str(Path(__file__).with_name("properties.pl"))

_FILE = """\
fmod PROTOCOL-EXAMPLE-SYMBOLS is
  protecting DEFINITION-PROTOCOL-RULES .
  {symbols}
endfm
fmod PROTOCOL-EXAMPLE-ALGEBRAIC is
  protecting PROTOCOL-EXAMPLE-SYMBOLS .
  {equations}
endfm
fmod PROTOCOL-SPECIFICATION is
  protecting PROTOCOL-EXAMPLE-SYMBOLS .
  eq STRANDS-DOLEVYAO = empty [nonexec] .
  eq STRANDS-PROTOCOL = empty [nonexec] .
endfm
"""
_BASE = "sort Elt . subsort Elt < Msg . ops a b : -> Elt . op f : Msg -> Msg ."
_VARIABLES = {"X": "Msg", "Y": "Msg", "Z": "Msg", "W": "Msg", "E": "Elt", "F": "Elt"}


class Theory(NamedTuple):
    """What is added to a sort `Elt`, its constants `a` and `b`, and a free `f`.

    `X`, `Y`, `Z` and `W` are messages, and `E` and `F` elements.
    """

    operators: str = ""
    laws: tuple[str, ...] = ()

    @property
    def symbols(self):
        return f"{_BASE} {self.operators}"

    @property
    def equations(self):
        return "\n".join(f"eq {_typed(law)} [variant] ." for law in self.laws)

    def term(self, text):
        return parse_term(_protocol(self), _typed(text))

    def ask(self, goal, **inputs):
        """The solutions of a goal that sees properties.pl. A string among `inputs` is a term."""
        terms = {k: self.term(v) if isinstance(v, str) else v for k, v in inputs.items()}
        return solutions(_protocol(self), goal, modules=[PROPERTIES], timeout=120, **terms)


def _typed(text):
    for mark in "(),":
        text = text.replace(mark, f" {mark} ")
    return " ".join(f"{w}:{_VARIABLES[w]}" if w in _VARIABLES else w for w in text.split())


@functools.cache
def _protocol(theory):
    text = _FILE.format(symbols=theory.symbols, equations=theory.equations)
    return read_text(text, "theory.maude")


def xor_laws(sort="Msg"):
    x, y = f"P:{sort}", f"Q:{sort}"
    return (f"{x} * 0 = {x}", f"{x} * {x} = 0", f"{x} * {x} * {y} = {y}")


XOR = "op 0 : -> Msg . op _*_ : Msg Msg -> Msg [assoc comm] ."
CIPHER = "ops e d : Msg Msg -> Msg ."
CANCELLATION = ("d(X, e(X, Y)) = Y", "e(X, d(X, Y)) = Y")
BLOCKS = "op _;_ : Msg Msg -> Msg [gather (e E)] . op h : Msg Msg -> Msg ."
DISTRIBUTION = ("h(X ; Y, Z) = h(X, Z) ; h(Y, Z)",)
LEVELS = (
    "sorts Key Tag Null . subsorts Null < Tag < Key < Msg . op 0 : -> Null . op t : -> Tag . "
    "op k : Msg -> Key . op _*_ : Msg Msg -> Msg [assoc comm] . op _*_ : Key Key -> Key [ditto] ."
)

THEORIES = {
    "overloading": Theory(
        "sorts A B . subsorts Elt < A B < Msg . op c : -> A . op d : -> B . "
        "op g : Msg Msg -> Msg . op g : A Msg -> A . op g : Msg B -> B . op g : A B -> Elt ."
    ),
    "comm": Theory("op _+_ : Msg Msg -> Msg [comm] ."),
    "ac": Theory("op _+_ : Msg Msg -> Msg [assoc comm] ."),
    "ac_levels": Theory(
        "sort Bag . subsorts Elt < Bag < Msg . "
        "op _+_ : Msg Msg -> Msg [assoc comm] . op _+_ : Bag Bag -> Bag [ditto] ."
    ),
    "ac_identity": Theory("op 0 : -> Msg . op _+_ : Msg Msg -> Msg [assoc comm id: 0] ."),
    "comm_identity": Theory("op 0 : -> Msg . op _+_ : Msg Msg -> Msg [comm id: 0] ."),
    "assoc": Theory("op _;_ : Msg Msg -> Msg [assoc] ."),
    "assoc_identity": Theory("op 0 : -> Msg . op _;_ : Msg Msg -> Msg [assoc id: 0] ."),
    "xor": Theory(XOR, xor_laws()),
    "xor_levels": Theory(LEVELS, xor_laws()),
    "xor_mixed_sort": Theory(f"{LEVELS} sort Wide . subsorts Key Elt < Wide < Msg .", xor_laws()),
    "xor_below_msg": Theory(
        "sort Sum . subsorts Elt < Sum < Msg . op 0 : -> Sum . op g : Msg -> Elt . "
        "op _*_ : Sum Sum -> Sum [assoc comm] .",
        xor_laws("Sum"),
    ),
    "xor_and_ac": Theory(f"{XOR} op _+_ : Msg Msg -> Msg [assoc comm] .", xor_laws()),
    "xor_and_assoc": Theory(f"{XOR} op _;_ : Msg Msg -> Msg [assoc] .", xor_laws()),
    "xor_and_cipher": Theory(f"{XOR} {CIPHER}", xor_laws() + CANCELLATION),
    "homomorphism": Theory(BLOCKS, DISTRIBUTION),
    "homomorphism_and_xor": Theory(f"{BLOCKS} {XOR}", DISTRIBUTION + xor_laws()),
    "homomorphism_and_decryption": Theory(
        f"{BLOCKS} op d : Msg Msg -> Msg .", (*DISTRIBUTION, "d(h(X, Y), Y) = X")
    ),
    "cipher": Theory(CIPHER, CANCELLATION),
    "diffie_hellman": Theory(
        "sorts Bag Gen Base . subsorts Elt < Bag < Msg . subsorts Gen < Base < Msg . "
        "op g : -> Gen . op exp : Base Bag -> Base . op _+_ : Bag Bag -> Bag [assoc comm] .",
        ("exp(exp(G:Gen, P:Bag), Q:Bag) = exp(G:Gen, P:Bag + Q:Bag)",),
    ),
    "scalar_multiples": Theory(
        "op mul : Msg Msg -> Msg . op _+_ : Msg Msg -> Msg [assoc comm] .",
        ("mul(mul(X, Y), Z) = mul(X, Y + Z)",),
    ),
    "bounded_assoc": Theory("op _;_ : Msg Msg -> Msg .", ("E ; (F ; G:Elt) = (E ; F) ; G:Elt",)),
    "membership": Theory(
        "op 0 : -> Msg . op _+_ : Msg Msg -> Msg [assoc comm id: 0] . op has : Elt Msg -> Msg .",
        ("has(E, E + X) = a",),
    ),
}
