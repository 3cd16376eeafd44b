"""The paper's theorems on generated protocols, and that each notices a broken rule."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from tests.semantics.generated import protocol_of, role_sets
from tests.support.paths import ROOT
from tests.support.prolog import solve
from unbraid.checks.well_formed import wf
from unbraid.engine.strands import strands_term
from unbraid.engine.wire import struct
from unbraid.model.strands import Constraint
from unbraid.transform.cstr_strands import to_cstr_ss

THEOREMS = str(Path(__file__).with_name("theorems.pl"))
SEMANTICS = ("processes", "forwards", "backwards")

PA = {"PA++", "PA+", "PA-", "PAif1", "PAif2", "PA?1", "PA?2", "PA&", "PAgive", "PAknow"}
FORWARDS = {"F++", "F+", "F++&", "F+&", "F-", "F-&", "Fif", "F?", "F?&", "Fgive", "Ftake", "Fknow"}
BACKWARDS = {"B-", "B+", "B++", "B&", "B?", "Bif=", "Bif≠", "Bknow", "Btake", "Bgive", "Bgive&"}


class Counterexample(Exception):
    pass


def check(theorem, mutation=None, translate=to_cstr_ss):
    """The rules that the examples exercised. Raises `Counterexample`."""
    fired = set()
    modules = {name: f"semantics_{name}" for name in SEMANTICS}
    phases = (Phase.generate,) if mutation or translate is not to_cstr_ss else tuple(Phase)

    @seed(2019)
    @settings(
        max_examples=150,
        database=None,
        deadline=None,
        phases=phases,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(role_sets(), st.randoms(use_true_random=True))
    def holds(roles, random):
        protocol = protocol_of(roles)
        if mutation and modules[mutation[0]].startswith("semantics_"):
            modules[mutation[0]] = load_mutant(protocol, *mutation)
        found = solve(
            protocol,
            f"{theorem}(Rules, Spec, Picks, Fired)",
            modules=[THEOREMS],
            Rules=struct("rules", *modules.values()),
            Spec=strands_term(translate(protocol.roles)),
            Picks=[random.randrange(10**6) for _ in range(12)],
        )
        if found is None:
            raise Counterexample
        fired.update(found["Fired"])

    holds()
    return fired


def load_mutant(protocol, name, right, wrong):
    """The module of a copy of a semantics with one change."""
    file = ROOT / "prolog" / "semantics" / f"{name}.pl"
    text = file.read_text(encoding="utf-8")
    assert text.count(right) == 1
    module = f"mutant_{abs(hash((name, right, wrong)))}"
    text = text.replace(right, wrong).replace(f"semantics_{name},", f"{module},")
    inputs = {"File": str(file), "Module": module, "Text": text.replace(":- encoding(utf8).", "")}
    query = "statistics(errors, _N), load_mutant(File, Module, Text), statistics(errors, _N)"
    assert solve(protocol, query, modules=[THEOREMS], **inputs) is not None
    return module


@seed(2019)
@settings(max_examples=100, database=None, deadline=None)
@given(role_sets())
def test_the_generated_processes_are_well_formed(roles):
    assert all(map(wf, roles))


def test_bisimulation():
    assert check("bisimulation") >= PA | FORWARDS


def test_lifting_lemma():
    assert check("lifting") >= BACKWARDS - {"Bgive&"}


def test_completeness():
    assert check("completeness") >= BACKWARDS


def test_soundness():
    assert check("soundness") >= BACKWARDS


def without(rule):
    call = "    bw_rule(Rule, Spec, Move, State0, State1),"
    return "backwards", call, f"{call} Rule \\== '{rule}',"


BROKEN = {
    "bisimulation": [
        ("processes", "    negation(T, NotT),", "    T = NotT,"),
        ("processes", "[choice(_, Q)|R]", "[choice(Q, _)|R]"),
        ("processes", "(M, T),\n    \\+ memberchk(T, Known).", "(M, T)."),
        ("processes", "I is Max + 1", "I is Max + 2"),
        (
            "forwards",
            "'F+', Strands, send(M, ignored), IK, IK",
            "'F+', Strands, send(M, ignored), ik(K, F), ik([M|K], F)",
        ),
        ("forwards", "    maplist(exhibits, Prefix, Past),\n", ""),
        ("forwards", "    begin(Strands, choose(Num), choose(Num))", "    Strands-Num == never"),
    ],
    "lifting": [without("B&"), without("B?"), without("Bif=")],
    "completeness": [
        without("B+"),
        without("B++"),
        ("backwards", "Psi = [neq(M, N)|Psi0]", "Psi = [neq(M, M), neq(N, N)|Psi0]"),
    ],
    "soundness": [
        ("backwards", "    needed(M, IK0, IK).", "    IK = IK0."),
        ("backwards", "    unify_modulo(M, N, _).", "    true."),
        ("backwards", "Psi = [neq(M, N)|Psi0]", "Psi = Psi0"),
        ("backwards", "    append(Distinct, Psi0, Psi).", "    is_list(Distinct), Psi = Psi0."),
    ],
}


@pytest.mark.parametrize(
    ("theorem", "mutation"),
    [(theorem, mutation) for theorem, mutations in BROKEN.items() for mutation in mutations],
)
def test_a_broken_rule_is_noticed(theorem, mutation):
    with pytest.raises(Counterexample):
        check(theorem, mutation)


def test_a_copy_that_is_not_broken_passes():
    assert check("completeness", without("no such rule")) >= BACKWARDS


def test_a_broken_translation_is_noticed():
    def keeping_the_condition(message):
        if isinstance(message, Constraint) and message.condition and message.branch == 2:
            return message._replace(condition=message.condition.negated())
        return message

    def translate(roles):
        for strand in to_cstr_ss(roles):
            yield strand._replace(messages=tuple(map(keeping_the_condition, strand.messages)))

    with pytest.raises(Counterexample):
        check("bisimulation", translate=translate)
