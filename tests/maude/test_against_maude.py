"""The term parser beside Maude's own, on generated notations. Optional."""

import random
import re
import shutil
import subprocess

import pytest

from tests.support.maude_text import read
from unbraid.model.diagnostics import SpecError
from unbraid.syntax.reader import parse_term

pytestmark = pytest.mark.skipif(not shutil.which("maude"), reason="maude is not installed")

INFIX, PREFIX, POSTFIX = ["+", "*", "^"], ["tick"], ["!"]


def notation(rng):
    lines = []
    for name in [f"_{t}_" for t in INFIX] + [f"{PREFIX[0]}_", f"_{POSTFIX[0]}"]:
        holes = name.count("_")
        gather = f"gather ({' '.join(rng.choices('eE', k=holes))})"
        attributes = [rng.choice(["", "", "prec 15", "prec 30"]), rng.choice(["", gather])]
        lines.append(f"op {name} : {'Msg ' * holes}-> Msg [ctor {' '.join(attributes)}] .")
    return "\n".join(lines)


def term(rng):
    words = []
    for index in range(rng.randint(2, 4)):
        words += rng.choices(INFIX) if index else []
        words += [*PREFIX * (rng.random() < 0.15), "abc"[index % 3]]
        words += POSTFIX * (rng.random() < 0.15)
    return " ".join(words)


def prefix_form(term):
    return f"{term.op}({','.join(map(prefix_form, term.args))})" if term.args else term.op


def maude_readings(declarations, terms):
    """For each term, Maude's reading, or None if it has none."""
    script = f"fmod M is sort Msg . ops a b c next : -> Msg . {declarations} endfm\n"
    script += "set print mixfix off .\n" + "".join(f"parse {t} .\nparse next .\n" for t in terms)
    output = subprocess.run(
        ["maude", "-no-banner", "-no-prelude", "-no-wrap", "-batch"],
        input=script,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=60,
    ).stdout
    for answer in output.split("Msg: next")[:-1]:
        found = re.search(r"Msg: (.*)", answer)
        yield found and found[1].replace(" ", "")


@pytest.mark.parametrize("seed", range(40))
def test_terms_are_read_as_maude_reads_them(seed):
    rng = random.Random(seed)
    declarations, terms = notation(rng), [term(rng) for _ in range(50)]
    protocol = read(symbols=declarations)
    for text, expected in zip(terms, maude_readings(declarations, terms), strict=True):
        try:
            found = prefix_form(parse_term(protocol, text))
        except SpecError:
            found = None
        assert found == expected, f"{text} with {declarations}"
