"""The process rules as a test of one ground run. The oracle's soundness rests on this file."""

from collections import Counter
from itertools import permutations

from tests.oracle.matching import match_axioms
from unbraid.model.processes import Choice, Guard, HandOver, If, Receive, Send, terms_of
from unbraid.model.signature import MSG, PUBLIC
from unbraid.model.terms import Value, Var, subterms, variables


class Invalid(Exception):
    """The run breaks a rule, or misses its goal."""


def require(holds, why):
    if not holds:
        raise Invalid(why)


def paths(process):
    """Each path as (top-level step number, action) pairs, with guards for its conditions."""
    found = [()]
    for step, action in enumerate(process, 1):
        if isinstance(action, Choice):
            ways = paths(action.first) + paths(action.second)
        elif isinstance(action, If):
            ways = paths((Guard(action.condition), *action.first))
            ways += paths((Guard(action.condition.negated()), *action.second))
        else:
            ways = [((step, action),)]
        found = [path + tuple((step, a) for _, a in way) for path in found for way in ways]
    return found


def action_name(action):
    if isinstance(action, HandOver):
        return action.direction
    return {Send: "send", Receive: "receive", Guard: "test"}[type(action)]


def feeds(give, take):
    return (
        give.mode == take.mode
        and not set(give.parents).isdisjoint(take.parents)
        and not set(give.children).isdisjoint(take.children)
    )


def pattern_variables(pattern):
    """The variables of an attack pattern outside its never patterns."""
    terms = [t for p in pattern.processes for path in paths(p.process) for t in _terms(path)]
    terms += [var for process in pattern.processes for var in process.fresh]
    terms += [side for condition in pattern.conditions for side in condition[:2]]
    return variables(*terms, *pattern.known, *pattern.unlearnt, *pattern.irreducible)


def _terms(path):
    return [term for _, action in path for term in terms_of(action)]


class Run:
    """A trace, checked against the roles on construction. Choice and test events are implied."""

    def __init__(self, algebra, roles, pattern, trace):
        self.algebra, self.pattern = algebra, pattern
        self.values = self._ground(trace.bindings)
        self.events = [
            (event, self._ground_term(event.term))
            for event in trace.events
            if event.action not in ("choose", "test")
        ]
        self.histories, self.paths, self.actions = {}, {}, {}
        self.times, self.released, self.known = {}, {}, {}
        stand_ins = sorted(i.pattern for i in trace.instances if i.pattern)
        require(stand_ins == list(range(1, len(pattern.processes) + 1)), "pattern instances")
        by_name = {role.name: role for role in roles}
        for instance in trace.instances:
            if instance.pattern:
                self._fit(instance, pattern.processes[instance.pattern - 1], self.values)
            else:
                require(instance.role in by_name, f"no role {instance.role}")
                self._fit(instance, by_name[instance.role], self._ground(instance.bindings))
        self._play()

    def _ground_term(self, term):
        for part in subterms(term):
            require(not isinstance(part, Var), f"{part} has no value")
            if isinstance(part, Value):
                invented = part.kind == "invented"
                require(not invented or self.algebra.can_invent(part.sort), f"{part} is invented")
            else:
                require(part.op in self.algebra.operators, f"no operator {part.op}")
        return self.algebra.pattern(term)

    def _ground(self, bindings):
        values = {var: self._ground_term(term) for var, term in bindings}
        for var, value in values.items():
            require(var.sort in value.sorts, f"{value} is not of sort {var.sort}")
        return values

    def _fit(self, instance, owner, values):
        """Finds the path that an instance took, and when it released its fresh values."""
        who = instance.role, instance.instance
        require(who not in self.histories, f"{who} occurs twice")
        times = [n for n, (e, _) in enumerate(self.events) if (e.role, e.instance) == who]
        history = [(self.events[n][0].action, self.events[n][1]) for n in times]
        whole = instance.pattern is not None
        walks = (self._walk(path, history, values, whole) for path in paths(owner.process))
        path = next((walk for walk in walks if walk is not None), None)
        require(path is not None, f"{who} follows no path of its process")
        self.histories[who] = owner.role if whole else owner.name, history
        self.paths[who] = tuple(action for _, action in path)
        messages = [(step, action) for step, action in path if not isinstance(action, Guard)]
        for time, (step, action) in zip(times, messages, strict=True):
            self.actions[time] = action
            self.times[instance.pattern, step] = time
        for var in owner.fresh:
            value = values.get(var)
            if value is not None:
                require(value.fresh == (value,), f"{value} is not a fresh value")
                require(value not in self.released, f"{value} has two owners")
                self.released[value] = _release(var, path, times)

    def _walk(self, path, history, values, whole):
        done = 0
        for length, (_, action) in enumerate(path):
            if done == len(history) and not whole:
                return path[:length]
            if isinstance(action, Guard):
                if not self.holds(action.condition, values):
                    return None
            elif history[done : done + 1] == [
                (action_name(action), self.algebra.value(action.term, values))
            ]:
                done += 1
            else:
                return None
        return path if done == len(history) else None

    def holds(self, condition, values):
        left, right = (self.algebra.value(side, values) for side in condition[:2])
        return None not in (left, right) and (left is right) == condition.equal

    def _play(self):
        gives, uses = {}, Counter()
        for time, (event, term) in enumerate(self.events):
            for value in term.fresh:
                require(self.released.get(value, time + 1) <= time, f"{value} appears too early")
            if event.action == "know":
                invented = isinstance(term.op, Value) and term.op.kind == "invented"
                require(PUBLIC in term.sorts or invented and MSG in term.sorts, f"{term} is secret")
                self.known[term] = True
                continue
            require(time in self.actions, f"event {time + 1} belongs to no instance")
            action = self.actions[time]
            if event.action == "send" and event.learnt:
                self.known[term] = True
            elif event.action == "receive":
                require(term in self.known, f"{term} is received but not learnt")
            elif event.action == "give":
                gives[event.role, event.instance] = action, term
            elif event.action == "take":
                give, given = gives.get(event.parent, (None, None))
                require(given is term and feeds(give, action), f"nobody gave {term}")
                uses[event.parent] += 1
                require(give.mode == "1-*" or uses[event.parent] == 1, f"{term} is taken twice")

    def check_goal(self, in_doubt_excluded=True):
        """Tests the pattern's facts. A never pattern with wildcards under a defined symbol may
        be undecided here; the argument says which way to err."""
        algebra, pattern, values = self.algebra, self.pattern, self.values
        for term in pattern.known:
            require(algebra.value(term, values) in self.known, f"{term} is not learnt")
        for term in pattern.unlearnt:
            value = algebra.value(term, values)
            require(value is not None and value not in self.known, f"{value} is learnt")
        for condition in pattern.conditions:
            require(self.holds(condition, values), f"{condition} is false")
        for term in pattern.irreducible:
            require(algebra.is_normal(term, values), f"{term} is reducible")
        for first, second in pattern.before:
            require(self.times[first] < self.times[second], "the steps are out of order")
        shared = pattern_variables(pattern)
        for never in pattern.never:
            mentioned = never_variables(never)
            require(all(v in values for v in shared if v in mentioned), "a shared value is missing")
            fixed = {var: values[var] for var in shared if var in values}
            answers = never_matches(algebra, never, self.histories.values(), self.known, fixed)
            require(not any(sure or in_doubt_excluded for sure in answers), "a never matches")


def _release(fresh, path, times):
    """The time of the first output that mentions a fresh variable, or one tied to it."""
    ties, clock = [], iter(times)
    for _, action in path:
        mentioned = set(variables(*terms_of(action)))
        if isinstance(action, Guard):
            ties += [mentioned] if action.condition.equal else []
            continue
        tied, time = {fresh}, next(clock)
        for _ in ties:
            tied = tied.union(*(tie for tie in ties if tie & tied))
        if action_name(action) in ("send", "give") and tied & mentioned:
            return time
    return float("inf")


def never_variables(never):
    terms = [term for process in never.processes for action in process for term in terms_of(action)]
    return variables(*terms, *never.known, *(side for c in never.conditions for side in c[:2]))


def never_matches(algebra, never, histories, known, values):
    """Yields True for a match and False for what may be one. A history is (role, steps)."""
    conditions = [*never.conditions]
    conditions += [a.condition for p in never.processes for a in p if isinstance(a, Guard)]
    wanted = [[a for a in process if not isinstance(a, Guard)] for process in never.processes]
    candidates = [
        history
        for role, history in histories
        if never.role in (None, role)
        and any([action_name(a) for a in w] == [n for n, _ in history[: len(w)]] for w in wanted)
    ]
    for chosen in permutations(candidates, len(wanted)):
        steps = [s for w, h in zip(wanted, chosen, strict=True) for s in zip(w, h, strict=False)]
        if len(steps) == sum(map(len, wanted)) and all(action_name(a) == n for a, (n, _) in steps):
            pairs = [(algebra.pattern(action.term), term) for action, (_, term) in steps]
            facts = [algebra.pattern(term) for term in never.known]
            yield from _with_facts(algebra, pairs, facts, known, conditions, values)


def _with_facts(algebra, pairs, facts, known, conditions, values):
    for found, doubts in _match_rigid(algebra, pairs, values):
        if not facts:
            yield from _with_conditions(algebra, doubts, conditions, found)
        for term in known if facts else ():
            pending = [(facts[0], term), *doubts]
            yield from _with_facts(algebra, pending, facts[1:], known, conditions, found)


def _with_conditions(algebra, doubts, conditions, values):
    for index, condition in enumerate(conditions):
        patterns = [algebra.pattern(side) for side in condition[:2]]
        left, right = (algebra.evaluate(pattern, values) for pattern in patterns)
        rest = conditions[:index] + conditions[index + 1 :]
        if left and right:
            if (left is right) == condition.equal:
                yield from _with_conditions(algebra, doubts, rest, values)
            return
        if condition.equal and (left or right):
            pair = (patterns[1], left) if left else (patterns[0], right)
            for found, still in _match_rigid(algebra, [pair, *doubts], values):
                yield from _with_conditions(algebra, still, rest, found)
            return
    yield not doubts and not conditions


def _match_rigid(algebra, pairs, values):
    """Matches below free symbols. Yields the values, and the pairs that this cannot decide."""
    for index, (pattern, term) in enumerate(pairs):
        rest = pairs[:index] + pairs[index + 1 :]
        value = algebra.evaluate(pattern, values)
        if value is not None:
            branches = [(rest, values)] if value is term else []
        elif type(pattern) is Var:
            branches = [(rest, found) for found in match_axioms(algebra, pattern, term, values)]
        elif _is_free(algebra, pattern):
            same = pattern.op == term.op
            branches = (
                [([*zip(pattern.args, term.args, strict=True), *rest], values)] if same else []
            )
        else:
            continue
        for pending, found in branches:
            yield from _match_rigid(algebra, pending, found)
        return
    yield values, pairs


def _is_free(algebra, pattern):
    operator = algebra.operators[pattern.op]
    return not (operator.assoc or operator.comm or operator.identity or pattern.op in algebra.rules)
