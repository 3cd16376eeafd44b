"""Random goals of the usual kinds: secrecy, agreement and runs, with side conditions."""

from tests.differential.vocabulary import app
from tests.oracle.runs import paths, pattern_variables
from unbraid.model.goals import AttackPattern, Never, PatternProcess, StepRef
from unbraid.model.processes import (
    Condition,
    Guard,
    Receive,
    Send,
    actions,
    map_terms,
    process_variables,
    terms_of,
)
from unbraid.model.signature import FRESH, MSG
from unbraid.model.terms import App, Var, substitute, subterms

HONEST = {Var("A", "Name"): app("a"), Var("B", "Name"): app("b")}


def instantiate(process, values):
    return map_terms(process, lambda term: substitute(term, values))


def renamed(process, suffix):
    return {var: Var(var.name + suffix, var.sort) for var in process_variables(process)}


def random_path(rng, role):
    return tuple(action for _, action in rng.choice(paths(role.process)))


def parts(process):
    return [t for a in actions(process) for term in terms_of(a) for t in subterms(term)]


def random_pattern(words, roles):
    rng = words.rng
    honest = [role for role in roles if not role.intruder]
    flow = honest[0].name == "Init"
    kind = rng.choices(["leak", "secret", "agree", "run"], [1, 4, 4, 1] if flow else [4, 3, 2, 2])[
        0
    ]
    if kind == "leak":
        ground = [t for role in honest for t in parts(role.process) if _is_secret(t)]
        secret = rng.choice(ground or [app("s1")])
        if rng.random() < 0.25:
            secret = words.term(MSG, [secret, Var("W", words.variable_sort())], 2)
        pattern = AttackPattern(known=(secret,))
    else:
        twins = words.maybe(0.15, "two pattern processes")
        chosen = [rng.choice(honest)]
        chosen += [rng.choice(chosen + honest)] if twins else []
        processes = tuple(_process(words, role, n) for n, role in enumerate(chosen, 1))
        pattern = AttackPattern(processes)
        if kind == "secret":
            inside = parts(processes[0].process)
            values = [t for t in inside if isinstance(t, Var) and t.sort not in ("Name", FRESH)]
            values += [t for t in inside if isinstance(t, App) and t.op in ("n", "sess")]
            pattern = pattern._replace(known=(rng.choice(values or [app("s1")]),))
        elif kind == "agree":
            peer = rng.choice([role for role in honest if role is not chosen[0]])
            pattern = pattern._replace(never=(never_role(words, peer, pattern),))
    while rng.random() < 0.3:
        pattern = restrict(words, roles, pattern)
    return pattern


def _is_secret(term):
    return isinstance(term, App) and term.op in ("s1", "s2", "k1", "k2", "t1", "x1")


def _process(words, role, number):
    rng = words.rng
    process = role.process if rng.random() < 0.2 else random_path(rng, role)
    if len(process) > 2 and rng.random() < 0.2:
        process = process[: rng.randint(2, len(process))]
    values = renamed(process, f"p{number}")
    for var in values:
        if var in HONEST and rng.random() < 0.93:
            values[var] = HONEST[var]
        elif var.sort != FRESH and var not in HONEST and rng.random() < 0.12:
            values[var] = words.term(var.sort, [], rng.randint(0, 1))
        elif var not in role.fresh and rng.random() < 0.5:
            values[var] = Var(var.name + "p1", var.sort)
    fresh = tuple(values[var] for var in role.fresh if var in values)
    return PatternProcess(instantiate(process, values), fresh, role.name)


def never_role(words, role, pattern):
    """No instance of the role got this far, with values taken from the pattern."""
    rng, path = words.rng, random_path(words.rng, role)
    sends = [n for n, action in enumerate(path, 1) if isinstance(action, Send)]
    path = path[: rng.choice(sends or [len(path)])]
    if rng.random() < 0.5 and not all(isinstance(action, Guard) for action in path):
        path = tuple(action for action in path if not isinstance(action, Guard))
    held = [t for process in pattern.processes for t in parts(process.process)]
    held = [t for t in held if isinstance(t, Var) or t.op in ("n", "sess") or _is_secret(t)]
    values = renamed(path, "w")
    for var in values:
        fitting = words.fitting(var.sort, held)
        if var in HONEST and not role.intruder and rng.random() < 0.9:
            values[var] = HONEST[var]
        elif fitting and var.sort != FRESH and rng.random() < 0.4:
            values[var] = rng.choice(fitting)
    words.features.add("never over the intruder" if role.intruder else "never over a role")
    name = role.name if not role.intruder and rng.random() < 0.5 else None
    return Never((instantiate(path, values),), role=name)


def restrict(words, roles, pattern):
    """The pattern with one more side condition."""
    rng = words.rng
    held = [var for var in pattern_variables(pattern) if var.sort != FRESH]
    secrets = [t for role in roles for t in parts(role.process) if _is_secret(t)]
    kind = rng.choice(["condition"] * 3 + ["never"] * 3 + ["knowledge"] * 2 + ["fact", "order"])
    if kind == "condition" and held:
        var = rng.choice(held)
        other = words.term(var.sort, [v for v in held if v != var], rng.randint(0, 1))
        condition = Condition(var, other, rng.random() < 0.2)
        return pattern._replace(conditions=(*pattern.conditions, condition))
    if kind == "never":
        never = never_role(words, rng.choice(roles), pattern)
        wild = [var for var in process_variables(never.processes[0]) if var.sort != FRESH]
        if wild and rng.random() < 0.25:
            var = rng.choice(wild)
            condition = Condition(var, words.term(var.sort, held, 0), rng.random() < 0.3)
            never = never._replace(conditions=(condition,))
        elif rng.random() < 0.15:
            never = never._replace(processes=never.processes * 2)
        return pattern._replace(never=(*pattern.never, never))
    term = words.term(MSG, held + secrets, rng.choice([0, 0, 1]))
    if kind == "knowledge":
        words.features.add("never over knowledge")
        return pattern._replace(never=(*pattern.never, Never(known=(term,))))
    if kind == "order" and len(pattern.processes) == 2:
        steps = [
            [StepRef(n, at) for at, a in enumerate(p.process, 1) if isinstance(a, Send | Receive)]
            for n, p in enumerate(pattern.processes, 1)
        ]
        rng.shuffle(steps)
        if all(steps):
            return pattern._replace(before=((rng.choice(steps[0]), rng.choice(steps[1])),))
    if words.theory in ("free", "dh") and rng.random() < 0.3:
        inside = [t for p in pattern.processes for t in parts(p.process) if isinstance(t, App)]
        return pattern._replace(irreducible=(rng.choice(inside or [term]),))
    if rng.random() < 0.5:
        return pattern._replace(unlearnt=(*pattern.unlearnt, term))
    return pattern._replace(known=(*pattern.known, term))
