"""Normal forms, unifiers and variants beside Maude's. Optional."""

import re
import shutil
import subprocess

import pytest

from tests.algebra.theories import THEORIES
from unbraid.model.terms import Var, variables

pytestmark = pytest.mark.skipif(not shutil.which("maude"), reason="maude is not installed")

AXIOMS_ONLY = ["comm", "ac", "ac_levels", "ac_identity", "comm_identity", "overloading"]
WITH_RULES = ["cipher", "diffie_hellman", "bounded_assoc"]
# Maude rewrites with a homomorphism, but does not match modulo it.
REWRITTEN = [name for name in THEORIES if name != "homomorphism_and_decryption"]


def text(term):
    if isinstance(term, Var):
        return f"{term.name}:{term.sort}"
    if term.op.startswith("_"):
        return f"({text(term.args[0])} {term.op[1:-1]} {text(term.args[1])})"
    return f"{term.op}({', '.join(map(text, term.args))})" if term.args else term.op


def maude(theory, commands):
    """What Maude prints for each command."""
    script = f"fmod T is sort Msg . {theory.symbols}\n{theory.equations}\nendfm\n"
    script += "set print with parentheses on . set show command off .\n"
    script += "".join(f"{command} .\nparse 'next .\n" for command in commands)
    output = subprocess.run(
        ["maude", "-no-banner", "-no-wrap", "-no-advise", "-batch"],
        input=script.replace("sort Msg .", "sorts Msg Mark . op 'next : -> Mark ."),
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    ).stdout
    *replies, _ = re.sub(r"[#%@](\d+):", r"New\1:", output).split("Mark: 'next")
    assert len(replies) == len(commands)
    return replies


def problems(theory, count):
    found = theory.ask(f"between(1, {count}, _Seed), random_problem(_Seed, S, T)")
    return [(problem["S"], problem["T"]) for problem in found]


def values(theory, block, names):
    bound = dict(re.findall(r"^(\S+) --> (.*)$", block, re.MULTILINE))
    return [theory.term(bound[text(name)]) for name in names]


@pytest.mark.parametrize("name", REWRITTEN)
def test_normal_forms_agree(name):
    theory = THEORIES[name]
    found = theory.ask("between(1, 100, _Seed), random_ground(_Seed, T), normalize(T, N)")
    replies = maude(theory, [f"reduce {text(one['T'])}" for one in found])
    for one, reply in zip(found, replies, strict=True):
        theirs = re.search(r"result \S+: (.*)", reply)[1]
        assert theory.ask("equal(Ours, Theirs)", Ours=one["N"], Theirs=theirs), text(one["T"])


def check_unifiers(theory, command, pairs):
    replies = maude(theory, [f"{command} {text(s)} =? {text(t)}" for s, t in pairs])
    compared = 0
    for (s, t), reply in zip(pairs, replies, strict=True):
        names = variables(s, t)
        blocks = re.split(r"Unifier \d+", reply)[1:]
        assert bool(blocks) == bool(theory.ask("once(unify_modulo(S, T, _))", S=s, T=t))
        for block in blocks[:20]:
            goal = "instance_of_unifier(S-T, Vars, Values)"
            assert theory.ask(goal, S=s, T=t, Vars=names, Values=values(theory, block, names))
            compared += 1
    assert compared >= 10


@pytest.mark.parametrize("name", AXIOMS_ONLY + WITH_RULES)
def test_each_unifier_of_maude_is_an_instance_of_ours(name):
    theory = THEORIES[name]
    check_unifiers(theory, "variant unify" if theory.laws else "unify", problems(theory, 120))


@pytest.mark.parametrize("name", ["xor", "xor_levels"])
def test_the_same_for_small_sums(name):
    theory = THEORIES[name]
    small = [(s, t) for s, t in problems(theory, 150) if (text(s) + text(t)).count("*") <= 2]
    check_unifiers(theory, "variant unify", small)


@pytest.mark.parametrize("name", WITH_RULES)
def test_each_variant_of_maude_is_an_instance_of_ours(name):
    theory = THEORIES[name]
    terms = [s for s, _ in problems(theory, 60)]
    replies = maude(theory, [f"get variants {text(term)}" for term in terms])
    for term, reply in zip(terms, replies, strict=True):
        names = variables(term)
        blocks = re.split(r"Variant \d+", reply)[1:]
        assert blocks
        for block in blocks:
            reduced = re.search(r"^[A-Z]\w*: (.*)", block, re.MULTILINE)[1]
            inputs = {"Vars": names, "Values": values(theory, block, names), "Reduced": reduced}
            assert theory.ask("instance_of_variant(T, Vars, Values-Reduced)", T=term, **inputs)
