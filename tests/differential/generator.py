"""From a seed to a protocol and its goals."""

from dataclasses import replace
from random import Random
from typing import NamedTuple

from tests.differential.flows import Flow
from tests.differential.goals import random_pattern, restrict
from tests.differential.intruders import intruder_roles
from tests.differential.planted import planted_pattern
from tests.differential.roles import puzzle_roles, random_roles
from tests.differential.vocabulary import Vocabulary
from tests.oracle.search import explore
from unbraid.model.goals import Goal
from unbraid.model.protocol import Protocol

GOALS_PER_SEED = 5
PLANTED = 2


class Sample(NamedTuple):
    """`witnesses` holds a trace for each goal that was planted."""

    protocol: Protocol
    witnesses: dict
    features: frozenset


def generate(seed):
    rng = Random(seed)
    words = Vocabulary(rng)
    if words.maybe(0.25, "message flow"):
        honest = Flow(words).roles()
    else:
        honest = puzzle_roles(words) if words.maybe(0.4, "puzzle") else random_roles(words)
    roles = (*honest, *intruder_roles(words))
    protocol = Protocol(
        f"seed{seed}", "<generated>", "braid", words.signature, tuple(words.equations), roles, ()
    )
    world = explore(protocol, seed, effort=1500)
    goals, witnesses = [], {}
    for number in range(GOALS_PER_SEED):
        name = f"g{number}"
        planted = planted_pattern(words, roles, world) if number < PLANTED else None
        if planted and number and rng.random() < 0.4:
            # One condition more than the run was checked for: close to the edge, on either side.
            patterns = (restrict(words, roles, planted[0]),)
        elif planted:
            patterns, witnesses[name] = planted[:1], planted[1]
        else:
            alternatives = 2 if words.maybe(0.04, "alternative patterns") else 1
            patterns = tuple(random_pattern(words, roles) for _ in range(alternatives))
        goals.append(Goal(name, patterns))
    return Sample(replace(protocol, goals=tuple(goals)), witnesses, frozenset(words.features))
