"""Soundness and completeness of each procedure, on generated terms.

ALGEBRA_SEED and ALGEBRA_TRIALS choose other and more problems.
"""

import os

import pytest

from tests.algebra.theories import THEORIES

SEED = int(os.environ.get("ALGEBRA_SEED", "1"))
TRIALS = int(os.environ.get("ALGEBRA_TRIALS", "80"))

each_theory = pytest.mark.parametrize("theory", THEORIES.values(), ids=THEORIES)


def check(theory, trials, count):
    [outcome] = theory.ask(f"{trials}({SEED}, {count}, Cases, Failures)")
    assert outcome["Failures"][:3] == []
    assert outcome["Cases"] >= count // 8


@each_theory
def test_unifiers_are_sound_and_complete(theory):
    check(theory, "unification_trials", TRIALS)


@each_theory
def test_a_planted_solution_is_found(theory):
    check(theory, "planted_trials", TRIALS)


@each_theory
def test_variants_are_sound_and_complete(theory):
    check(theory, "variant_trials", TRIALS // 4)


@each_theory
def test_a_pattern_matches_its_instances(theory):
    check(theory, "matching_trials", TRIALS)


@each_theory
def test_the_theory_passes_its_checks(theory):
    assert theory.ask("theory_problem(Problem)") == []
