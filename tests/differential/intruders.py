"""Unusual intruders. The search's shortcuts depend on the shape of these rules."""

from tests.differential.roles import RoleWriter
from tests.differential.vocabulary import X, Y, app, pair
from unbraid.model.processes import (
    Condition,
    Guard,
    Receive,
    Role,
    Send,
    map_terms,
    process_variables,
)
from unbraid.model.signature import FRESH, MSG
from unbraid.model.terms import Var, substitute


def intruder_roles(words):
    """The vocabulary's rules, mostly with a few changes."""
    rng, rules = words.rng, list(words.rules)
    for number in range(rng.choice([0, 0, 0, 1, 1, 2, 3, 5])):
        if rng.random() < 0.45:
            change = rng.choice(CHANGES)
            with_premises = [rule for rule in rules if isinstance(rule.process[0], Receive)]
            # The theory's own rules come last, and get more than their share.
            index = rules.index(rng.choice(with_premises + with_premises[-3:]))
            process = change(words, rules[index].process)
            rules[index : index + 1] = [rules[index]._replace(process=process)] if process else []
        else:
            change = rng.choice(ADDITIONS)
            process = change(words)
            fresh = tuple(var for var in process_variables(process) if var.sort == FRESH)
            rules.append(Role(f"extra{number + 1}", process, fresh, intruder=True))
        words.features.add("intruder: " + change.__name__.replace("_", " "))
    return rules


def missing_rule(words, process):
    return ()


def guarded_rule(words, process):
    scope = list(process_variables(process[:-1]))
    if not scope:
        return process
    var = words.rng.choice(scope)
    other = words.term(var.sort, [v for v in scope if v != var], words.rng.randint(0, 1))
    return (*process[:-1], Guard(Condition(var, other, words.rng.random() < 0.25)), process[-1])


def narrower_sort(words, process):
    if not process_variables(process):
        return process
    var = words.rng.choice(process_variables(process))
    narrow = Var(var.name + "n", words.rng.choice(sorted(words.signature.below[var.sort])))
    return map_terms(process, lambda term: substitute(term, {var: narrow}))


def side_premise(words, process):
    return (Receive(words.term(MSG, list(process_variables(process[:1])), 1)), *process)


def missing_premise(words, process):
    """What the premise bound becomes a choice variable."""
    return process[1:] if len(process) > 2 else process


def initial_knowledge(words):
    return (Send(words.term(MSG, [], words.rng.randint(0, 2))),)


def choice_variable(words):
    chosen = Var("C", words.variable_sort())
    return Receive(X), Send(words.term(MSG, [X, chosen] * 3, 2))


def fresh_value(words):
    value = app(words.rng.choice(["n", "sess"]), app("i"), Var("r", FRESH))
    if words.rng.random() < 0.4:
        return (Send(value),)
    return Receive(X), Send(words.term(MSG, [X, value], 2)), Send(words.term(MSG, [value], 1))


def several_sends(words):
    source = words.rng.choice([app("seal", pair(X, Y)), app("h", pair(X, Y)), pair(X, Y)])
    return Receive(source), Send(words.term(MSG, [X], 0)), Send(words.term(MSG, [X, Y], 1))


def compound_output(words):
    source = app(words.rng.choice(["seal", "stamp", "h"]), X)
    return Receive(source), Send(words.term(MSG, [X] * 3, 2))


def deep_destructor(words):
    source = app(words.rng.choice(["seal", "stamp", "h"]), words.term(MSG, [X, X, Y], 1))
    return Receive(source), Send(X if X in process_variables((Send(source),)) else app("k1"))


def deep_constructor(words):
    return Receive(X), Send(app(words.rng.choice(["seal", "stamp"]), words.term(MSG, [X], 1)))


def any_process(words):
    return RoleWriter(words, [app("seal", X), app("stamp", pair(X, Y))]).role("").process


CHANGES = (missing_rule, missing_rule, guarded_rule, narrower_sort, side_premise, missing_premise)
ADDITIONS = (
    initial_knowledge,
    choice_variable,
    fresh_value,
    several_sends,
    compound_output,
    deep_destructor,
    deep_constructor,
    any_process,
)
