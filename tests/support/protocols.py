"""Protocols whose verdicts, or whose cost, the tests of the engine and the command rely on."""

from tests.support.maude_text import maude_text
from tests.support.paths import SPECS

FLAWED = SPECS / "needham_schroeder.maude"
FIXED = SPECS / "needham_schroeder_lowe.maude"

_BITS = 24
_SEALED = "+(enc(k, n(a, r)))"


def attack(number, strands="empty", known="empty", never="nil"):
    return (
        f"eq ATTACK-STATE({number}) = {strands} || {known} || nil || nil || {never} [nonexec] .\n"
    )


def _counter(bits):
    return f"count({', '.join(bits)})"


def mixed_goals(kinds):
    """A file whose goals 0, 1, ... are of these kinds: "attack", "proof" or "endless".

    An endless goal is reachable, so it cannot be proved, but only by counting to 2^24, one
    session for each number, so no search finds the run.
    """
    names = [f"D{place}:Bit" for place in range(_BITS)]
    strands = [f":: r :: [ nil | {_SEALED}, nil ]"]
    strands.append(f":: nil :: [ nil | +({_counter(['off'] * _BITS)}), nil ]")
    for place in range(_BITS):
        before = _counter([*["on"] * place, "off", *names[place + 1 :]])
        after = _counter([*["off"] * place, "on", *names[place + 1 :]])
        strands.append(f":: nil :: [ nil | -({before}), +({after}), nil ]")
    goals = {
        "attack": (f":: r :: [ nil, {_SEALED} | nil ]", "enc(k, n(a, r)) inI"),
        "proof": (f":: r :: [ nil, {_SEALED} | nil ]", "n(a, r) inI"),
        "endless": ("empty", f"{_counter(['on'] * _BITS)} inI"),
    }
    return maude_text(
        symbols=f"sort Bit . subsort Bit < Msg . ops on off : -> Bit . "
        f"op count : {'Bit ' * _BITS}-> Msg .",
        intruder=":: nil :: [ nil | -(X), +(h(X)), nil ]",
        strands=" & ".join(strands),
        rest="".join(attack(number, *goals[kind]) for number, kind in enumerate(kinds)),
    )


def with_equations(algebra, symbols="ops f g : Msg -> Msg ."):
    """A file whose goal 0 would be proved under a sound theory, and whose goal 1 is reachable."""
    strand = f":: r :: [ nil, {_SEALED} | nil ]"
    return maude_text(
        symbols=symbols,
        algebra=algebra,
        intruder=":: nil :: [ nil | -(X), +(h(X)), nil ]",
        strands=f":: r :: [ nil | {_SEALED}, nil ]",
        rest=attack(0, strand, "n(a, r) inI") + attack(1, strand, "enc(k, n(a, r)) inI"),
    )
