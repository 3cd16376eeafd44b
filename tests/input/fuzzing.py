"""Mutation fuzzing of both readers. For a long run: `python -m tests.input.fuzzing COUNT`."""

import random
import re
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

import unbraid
from tests.support.paths import CORPUS, SPECS
from unbraid.model.diagnostics import SpecError
from unbraid.model.processes import actions, terms_of
from unbraid.model.sorts import least_sort
from unbraid.report.braid import braid_text
from unbraid.report.diagnostics import diagnostic_text

_WORDS = """
|| :: -> ;; 1-1 1-* ++ != inI !inI nil nilP empty never eq neq if then else op ops var sort
subsort endfm fmod assoc comm idem id: left prec gather ditto owise variant --- ---( [Msg] ~>
Fresh Msg Public Role StrandSet SMsgList-R FreshSet Process X:Msg r:Fresh L:SMsgList-R S:StrandSet
F:FreshSet _;_ __ (_,_) before InStrand 1st secret irr pair 0 99999999999999999999 role intruder
macro process do let any fresh check give take many to from as mark via at with on in where honest
and or not instance knows order otherwise use enum infix identity precedence private data const
function equation attack run agree
"""
WORDS = [*"()[]{},.|&?+-=<:;_`\"'#\\\n\t\x1b\0\u202e—≠·é²", *_WORDS.split()]


def seeds(suffix):
    """The project's own files, and the smaller ones of the corpus where there is one."""
    paths = sorted(SPECS.rglob(f"*{suffix}")) + sorted(CORPUS.glob(f"[!t]*/*{suffix}"))
    paths += sorted(Path(__file__).parent.glob(f"*{suffix}")) * 20
    return [path.read_text("utf-8", "replace") for path in paths if path.stat().st_size < 9000]


def mutate(rng, text):
    """The text after a few edits of words or lines."""
    text = re.sub(r"(?m)^\s*(#|---[^(\n]*$).*\n", "", text)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        by_line = rng.random() < 0.2
        parts = text.splitlines(True) if by_line else re.findall(r"\s*(?:[\w'-]+|\S)", text)
        if not parts:
            break
        at, other = rng.randrange(len(parts)), rng.choice(parts)
        alike = [part for part in parts if part[-1].isalnum() == parts[at][-1].isalnum()]
        word = rng.choice(["", " ", " "]) + rng.choice(WORDS)
        parts[at : at + 1] = rng.choice(
            [[], [word], [word, parts[at]], [other, parts[at]], [parts[at]] * 2]
            + [[rng.choice(alike)]] * 4
        )
        text = "".join(parts[: at + 1] if rng.random() < 0.02 else parts)
    return text


def outcome(text, suffix):
    """`model` or `diagnostic`, each checked for what later layers rely on."""
    try:
        protocol = unbraid.loads(text, file=f"fuzz{suffix}")
    except SpecError as error:
        errors = [d for d in error.diagnostics if d.severity == "error"]
        assert errors
        assert all(d.position and d.remedy for d in errors), errors
        assert all(line.isprintable() for d in errors for line in diagnostic_text(d).split("\n"))
        return "diagnostic"
    for role in protocol.roles:
        for action in actions(role.process):
            assert all(least_sort(protocol.signature, term) for term in terms_of(action))
    if protocol.language == "maude":
        unbraid.loads(braid_text(protocol), file="converted.braid")
    return "model"


def main(count, first=0):
    """Prints the outcomes, and each new kind of failure with the seed that gives it."""
    texts = {suffix: seeds(suffix) for suffix in (".maude", ".braid")}
    outcomes, failures, slowest = Counter(), set(), 0.0
    for seed in range(first, first + count):
        rng, suffix = random.Random(seed), (".maude", ".braid")[seed % 2]
        text, start = mutate(rng, rng.choice(texts[suffix])), time.process_time()
        try:
            outcomes[suffix, outcome(text, suffix)] += 1
        except Exception as error:
            outcomes[suffix, "failure"] += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = place.filename, place.lineno, re.sub(r"`.*`|\d+", "", str(error))[:70]
            if kind not in failures:
                failures.add(kind)
                print(f"seed {seed}: {place.filename}:{place.lineno}: {error!r:.400}")
        slowest = max(slowest, time.process_time() - start)
    print(dict(outcomes), f"slowest: {slowest:.2f} s")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
