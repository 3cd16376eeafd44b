"""What the intruder has learnt, what it can build on demand, and guesses at what to send."""

from collections import defaultdict

from tests.oracle.matching import Ground, Open, match
from tests.oracle.steps import Step
from unbraid.model.signature import MSG, PUBLIC
from unbraid.model.terms import Value, Var

WAYS_PER_TERM = 4
LARGEST_TERM = 40
DETOURS = 2
WORK_PER_TERM = 20_000


class Knowledge:
    """`banned(histories, terms)` tells that no run may hold these. `work` counts the effort."""

    def __init__(self, algebra, rng, banned):
        self.algebra, self.rng, self.banned = algebra, rng, banned
        self.ways = {}
        self.learnt, self.by_head, self.by_sort = [], defaultdict(list), defaultdict(list)
        self.seen, self.seen_by_sort = set(), defaultdict(list)
        self.origins, self.missed, self.failed = {}, {}, set()
        self.builders = defaultdict(list)
        self.work = self.clashes = self.deadline = 0
        for key, operator in algebra.operators.items():
            if not operator.arity:
                self._start_with(algebra.apply(key, ()))
        for sort in algebra.signature.sorts:
            if algebra.can_invent(sort):
                self._start_with(self.invent(sort, 1))

    def _start_with(self, term):
        self.see(term)
        step = self.derive(term, Step())
        if step:
            self.learn(term, step)

    def invent(self, sort, number):
        return self.algebra.pattern(Value("invented", f"{sort.lower()}{number}", sort))

    def see(self, term):
        """Offers a term and its parts to choice variables."""
        if term not in self.seen:
            self.seen.add(term)
            for sort in term.sorts:
                self.seen_by_sort[sort].append(term)
            for arg in term.args:
                self.see(arg)

    def learn(self, term, step):
        """Records a way to a term that was sent. True if it is of any use."""
        if term.size > LARGEST_TERM or self.banned((), (term,)):
            return False
        ways = self.ways.setdefault(term, [])
        if not ways or term not in self.by_head[term.op]:
            self.learnt.append(term)
            self.by_head[term.op].append(term)
            for sort in term.sorts:
                self.by_sort[sort].append(term)
            self.see(term)
            self.failed.clear()
        if step in ways or any(way.asks_no_more_than(step) for way in ways):
            return False
        ways[:] = [way for way in ways if not step.asks_no_more_than(way)][: WAYS_PER_TERM - 1]
        ways.append(step)
        return True

    def add_builder(self, script):
        output = script.blocks[0].output
        self.builders[output.op].append(script)

    def has(self, term, step):
        return any(step.fits(way) for way in self.ways.get(term, ()))

    def derive(self, term, user, detours=DETOURS):
        """A step that teaches a ground term, and fits into one run with `user`."""
        for way in self.ways.get(term, ()):
            if user.fits(way):
                return way
            self.clashes += 1
        if term in self.failed or self.banned((), (term,)):
            return None
        # Failures after a clash are not remembered, so nested calls can take exponential time.
        outermost = not self.deadline
        if outermost:
            self.deadline = self.work + WORK_PER_TERM
        elif self.work > self.deadline:
            return None
        self.work += 1
        self.failed.add(term)
        clashes = self.clashes
        step = self._know(term, user) or self._build(term, user, detours)
        if outermost:
            self.deadline = 0
        if step:
            self.ways.setdefault(term, []).append(step)
        elif detours == DETOURS:
            self.missed[term] = True
        if step or clashes != self.clashes:
            self.failed.discard(term)
        return step

    def _know(self, term, user):
        invented = type(term.op) is Value and term.op.kind == "invented"
        if PUBLIC in term.sorts or invented and MSG in term.sorts:
            step = Step()
            step.messages = (("know", None, term),)
            if self.after_release(step, term) and user.fits(step):
                return step
        return None

    def after_release(self, step, term, own=()):
        """Puts a step after the release of the fresh values in a term."""
        return all(
            value in own or value in self.origins and step.rely_on(self.origins[value])
            for value in term.fresh
        )

    def _build(self, term, user, detours):
        for script, values in self._recipes(term, detours):
            block = script.blocks[0]
            values = self.fill(block.variables, values)
            step = Step(script)
            if values is not None and self.run(step, block, values, user, detours, term.size):
                return step
        return None

    def _recipes(self, term, detours):
        """Builders, with values under which they send the term."""
        algebra = self.algebra
        for op, builders in self.builders.items():
            if op == term.op or op in algebra.zeros and detours:
                for script in builders:
                    output = script.blocks[0].output
                    starts = [{}]
                    if op in algebra.zeros and type(output.args[0]) is Var and detours:
                        parts = set(term.args if op == term.op else (term,))
                        var = output.args[0]
                        sums = [t for t in self.by_head[op] if not parts.isdisjoint(t.args)]
                        starts += [{var: t} for t in sums[:6] if var.sort in t.sorts]
                    for start in starts:
                        self.work += 1
                        for values in match(algebra, output, term, start)[:8]:
                            yield script, values

    def run(self, step, block, values, user=None, detours=DETOURS, size=None):
        """Makes `step` the block under these values, if the rules allow that."""
        evaluate = self.algebra.evaluate
        self.work += 1
        for left, right, equal in block.conditions:
            if (evaluate(left, values) is evaluate(right, values)) != equal:
                return False
        for var, pattern in block.binds:
            value = step.bindings[var] = evaluate(pattern, values)
            if var.sort not in value.sorts:
                return False
        step.messages = [(name, act, evaluate(p, values)) for name, act, p in block.messages]
        for name, _, term in step.messages:
            if name == "receive":
                detour = size is not None and (term.size >= size or term.op in self.algebra.zeros)
                if detour and not detours and term not in self.ways:
                    return False
                way = self.derive(term, user or step, max(detours - detour, 0))
                if way is None or not step.rely_on(way):
                    return False
            elif name != "take":
                own = [values.get(var) for var in step.script.owner.fresh]
                if not self.after_release(step, term, own):
                    return False
        history, earlier = [], step
        while earlier:
            history[:0] = [(name, term) for name, _, term in earlier.messages]
            earlier = earlier.parent
        return (user is None or user.fits(step)) and not self.banned([(step.role, history)], ())

    def pick(self, items):
        """A random item, an early one more often than not."""
        return items[int(len(items) * self.rng.random() ** 1.5)]

    def any_value(self, sort, depth=2):
        """A value for a choice variable."""
        rng, algebra, seen = self.rng, self.algebra, self.seen_by_sort[sort]
        if seen and (not depth or rng.random() < 0.85):
            return self.pick(seen)
        if algebra.can_invent(sort) and rng.random() < 0.3:
            return self.invent(sort, rng.randint(2, 3))
        ranks = [
            (key, rank)
            for key, operator in algebra.operators.items()
            for rank in operator.ranks
            if depth and sort in algebra.above[rank.result]
        ]
        if not ranks:
            return self.pick(seen) if seen else None
        key, rank = rng.choice(ranks)
        args = tuple(self.any_value(arg, depth - 1) for arg in rank.args)
        value = None if None in args else algebra.apply(key, args)
        return value if value and sort in value.sorts else None

    def fill(self, variables, values):
        """Gives any value to the variables that have none."""
        for var in variables:
            if var not in values:
                value = self.any_value(var.sort)
                if value is None:
                    return None
                values = {**values, var: value}
        return values

    def propose(self, pattern, values, user):
        """Random values under which the intruder stands a chance of deriving the pattern."""
        self.work += 1
        if type(pattern) is Var:
            return values if pattern in values else self._propose_value(pattern, values, user)
        if type(pattern) is Ground or all(var in values for var in pattern.variables):
            return values
        rng, builders = self.rng, self.builders.get(pattern.op)
        flexible = pattern.op in self.algebra.rules or pattern.op in self.algebra.units
        terms = self.learnt if flexible and rng.random() < 0.2 else self.by_head[pattern.op]
        if terms and rng.random() < (0.4 if builders else 0.85):
            for term in rng.sample(terms, min(len(terms), 5)):
                self.work += 1
                found = match(self.algebra, pattern, term, values)
                if found and self.has(term, user):
                    return rng.choice(found)
        if not builders:
            return self.fill(pattern.variables, values)
        block = rng.choice(builders).blocks[0]
        shapes = block.output.args
        if len(shapes) != len(pattern.args):
            shapes = shapes[:1] * len(pattern.args)
        for arg, shape in zip(pattern.args, shapes, strict=True):
            if type(shape) is Ground:
                values = next(iter(match(self.algebra, arg, shape, values)), values)
            elif type(shape) is Open or shape in block.receives:
                values = self.propose(arg, values, user)
            if values is None:
                return None
        return self.fill(pattern.variables, values)

    def _propose_value(self, var, values, user):
        terms = self.by_sort[var.sort]
        for _ in range(4 if terms and self.rng.random() < 0.93 else 0):
            term = self.pick(terms)
            if self.has(term, user):
                return {**values, var: term}
        return self.fill((var,), values)
