"""Goals cut to fit a run that the oracle has made, so that they are reachable however deep."""

from tests.differential.goals import instantiate, restrict
from tests.oracle.matching import Ground
from tests.oracle.runs import Invalid, Run, pattern_variables
from tests.oracle.steps import Step, trace_of
from unbraid.model.goals import AttackPattern, PatternProcess
from unbraid.model.processes import process_variables
from unbraid.model.terms import App, Value, Var


def planted_pattern(words, roles, world):
    """A pattern and a trace that reaches it, or None."""
    rng, algebra = words.rng, world.algebra
    last, wanted = Step(), []
    steps = [step for step in world.steps if step.messages and _is_first(world, step)]
    for _ in range(rng.choice([1, 1, 2]) if steps else 0):
        step = max(rng.choices(steps, k=12), key=_interest)
        name, _, term = step.messages[-1]
        if last.rely_on(step) and name == "send":
            wanted.append(term)
    if wanted and rng.random() < 0.4:
        wanted = _built(words, world, last, wanted) or wanted
    trace = trace_of(algebra, last, wanted)
    honest = [instance for instance in trace.instances if not instance.intruder]
    chosen = rng.sample(honest[-3:], min(len(honest), rng.choice([not wanted, not wanted, 1, 2])))
    if not (chosen or wanted):
        return None
    pattern, trace = _describe(words, roles, algebra, trace, chosen, wanted)
    if not _reaches(algebra, roles, pattern, trace):
        return None
    for _ in range(rng.choice([0, 0, 2, 4, 8])):
        stricter = restrict(words, roles, pattern)
        if _reaches(algebra, roles, stricter, trace):
            pattern = stricter
    return pattern, trace


def _built(words, world, last, wanted):
    """A term that the intruder can build from these and from others that it has learnt."""
    algebra, knowledge = world.algebra, world.knowledge
    learnt = [t for t in knowledge.learnt if t.size < 8 and knowledge.ways[t][0].cost]
    terms = [algebra.model(term) for term in wanted * 3 + learnt[:8]]
    for _ in range(5):
        term = algebra.pattern(words.layer(terms, words.rng.randint(1, 2)))
        step = knowledge.derive(term, last) if isinstance(term, Ground) else None
        if step and step.cost and last.rely_on(step):
            return [term]
    return None


def _is_first(world, step):
    """No other way to what the step sends turned up before it."""
    name, _, term = step.messages[-1]
    return name != "send" or world.knowledge.ways.get(term, [None])[0] is step


def _interest(step):
    """Many roles for a small term: the intruder is unlikely to have a shorter way to it."""
    before, pending = {}, [step]
    while pending:
        earlier = pending.pop()
        if earlier not in before:
            before[earlier] = earlier.role
            pending += earlier.needs
    return 3 * (step.cost + len(set(before.values()))) - step.messages[-1][2].size


def _reaches(algebra, roles, pattern, trace):
    try:
        Run(algebra, roles, pattern, trace).check_goal()
    except Invalid:
        return False
    return set(pattern_variables(pattern)) <= dict(trace.bindings).keys()


def _describe(words, roles, algebra, trace, chosen, wanted):
    """The pattern of these instances and terms, with variables for values and for some terms."""
    names = {}

    def general(term):
        if term in names or isinstance(term, Value) or words.rng.random() < 0.08:
            if term not in names:
                names[term] = Var(f"G{len(names) + 1}", algebra.least_sort(algebra.pattern(term)))
            return names[term]
        return App(term.op, tuple(general(arg) for arg in term.args))

    run = Run(algebra, roles, AttackPattern(), trace)
    by_name, processes = {role.name: role for role in roles}, []
    for instance in chosen:
        role, bound = by_name[instance.role], dict(instance.bindings)
        path = run.paths[instance.role, instance.instance]
        values = {var: general(bound[var]) for var in process_variables(path)}
        fresh = tuple(values[var] for var in role.fresh if var in values)
        processes.append(PatternProcess(instantiate(path, values), fresh, role.name))
    known = tuple(general(algebra.model(term)) for term in wanted)
    instances = tuple(
        instance._replace(pattern=chosen.index(instance) + 1) if instance in chosen else instance
        for instance in trace.instances
    )
    bindings = tuple((var, term) for term, var in names.items())
    return AttackPattern(tuple(processes), known), trace._replace(
        instances=instances, bindings=bindings
    )
