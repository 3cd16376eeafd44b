"""A bounded, seeded, forward search for attacks on ground terms.

It may miss an attack. What it returns has passed `runs.Run`, so it never makes one up.
"""

from itertools import count
from random import Random

from tests.oracle.ground import Algebra
from tests.oracle.knowledge import Knowledge
from tests.oracle.matching import Open, match
from tests.oracle.runs import (
    Invalid,
    Run,
    feeds,
    never_matches,
    never_variables,
    pattern_variables,
)
from tests.oracle.scripts import scripts
from tests.oracle.steps import Step, trace_of
from unbraid.model.goals import AttackPattern, PatternProcess
from unbraid.model.processes import Guard, Receive
from unbraid.model.terms import Var

EFFORT = 6000
ROUND = 24


class Session:
    """An instance that waits at a block of its script."""

    def __init__(self, script, index, step, values):
        self.script, self.index, self.step, self.values = script, index, step, values
        self.block = script.blocks[index]
        self.done, self.offered, self.blocked, self.turns = set(), 0, [], 0


class World:
    """Everything that some runs reach. It grows by rounds."""

    def __init__(self, algebra, all_scripts, pattern, rng):
        self.algebra, self.pattern, self.rng = algebra, pattern, rng
        shared = set(pattern_variables(pattern))
        self.bans = [never for never in pattern.never if shared.isdisjoint(never_variables(never))]
        self.knowledge = Knowledge(algebra, rng, self._banned)
        self.analysers, self.sessions, self.gives, self.steps = [], [], [], []
        self.finished = {number: [] for number in range(1, len(pattern.processes) + 1)}
        self.names, roots = count(1), {}
        for script in all_scripts:
            slots = (script.number,) if script.number else ()
            root = roots.setdefault((id(script.owner), script.number), Step(script, None, slots))
            self._start(script, Session(script, 0, root, {}))

    def _banned(self, histories, known):
        return any(
            any(never_matches(self.algebra, never, histories, known, {})) for never in self.bans
        )

    def _start(self, script, session):
        block = session.block
        if script.number or not script.owner.intruder or len(script.blocks) > 1 or block.take:
            self.sessions.append(session)
        elif type(block.output) is Var:
            self.analysers.append(session)
        elif type(block.output) is Open and not script.owner.fresh:
            self.knowledge.add_builder(script)
            plain = all(type(p) is not Open for p in (*block.output.args, *block.receives))
            if not (plain and block.receives):
                self.sessions.append(session)
        else:
            self.sessions.append(session)

    def round(self):
        """Gives a turn to the sessions that have had the fewest, for what they cost."""
        rng = self.rng

        def rank(session):
            waited = session.turns + session.step.cost * 0.5 - session.index * 0.5 + 1
            return waited * (0.5 if session.script.number else 1) + rng.random() * 2

        missed = list(self.knowledge.missed)
        for session in sorted(self.sessions, key=rank)[:ROUND]:
            session.turns += 1
            self._offer(session, 4)
            intruder = not session.script.number and session.script.owner.intruder
            for _ in range(1 if intruder else 2 if session.index else 3):
                self._attempt(session, session.values)
            if missed:
                self._aim(session, rng.sample(missed, min(len(missed), 6)))
        self._analyse(missed)

    def _analyse(self, missed):
        for session in self.analysers:
            self._attempt(session, {})
            if not any(type(pattern) is Open for pattern in session.block.receives):
                self._aim(session, missed[-6:])
        for _ in range(6):
            before = len(self.knowledge.learnt)
            for session in self.analysers:
                self._offer(session, 30)
            if before == len(self.knowledge.learnt):
                break

    def _offer(self, session, most):
        """Tries the terms that fit the session's main input: new ones, then some that failed."""
        block, knowledge = session.block, self.knowledge
        if block.take or not block.receives or type(block.receives[0]) is not Open:
            return
        main = block.receives[0]
        terms = knowledge.by_head[main.op]
        knowledge.work += (len(terms) - session.offered) // 2
        new = [
            values
            for term in terms[session.offered :]
            for values in match(self.algebra, main, term, session.values)[:6]
        ]
        session.offered = len(terms)
        self.rng.shuffle(new)
        self.rng.shuffle(session.blocked)
        queue = new + session.blocked
        tries = min(most, len(new) + 4)
        session.blocked = [v for v in queue[:tries] if not self._attempt(session, v)] + queue[
            tries:
        ]

    def _aim(self, session, missed):
        """Tries values under which a later send is a term that somebody lacked."""
        outputs = [b.output for b in session.script.blocks[session.index :] if b.output]
        tries = 2
        for term in missed:
            for output in outputs if term not in self.knowledge.ways else ():
                found = match(self.algebra, output, term, session.values) if tries else ()
                fresh = [var for var in session.script.owner.fresh if var not in session.values]
                if found and not any(var in found[0] for var in fresh):
                    tries -= 1
                    self._attempt(session, self.rng.choice(found))

    def guess(self, block, values, step):
        """Values for all the variables of a block."""
        knowledge = self.knowledge
        for pattern in block.receives:
            if type(pattern) is Var:
                values = self._solve(block, values)
            values = knowledge.propose(pattern, values, step)
            if values is None:
                return None
        for var in block.variables:
            if var not in values:
                values = knowledge.fill((var,), self._solve(block, values))
                if values is None:
                    return None
        return values

    def _solve(self, block, values):
        for left, right, equal in block.conditions:
            for side, other in ((left, right), (right, left)) if equal else ():
                term = self.algebra.evaluate(side, values)
                found = match(self.algebra, other, term, values) if term else ()
                values = self.rng.choice(found) if found else values
        return values

    def _attempt(self, session, values):
        """Runs the session's block once, with guesses for what `values` leaves open."""
        block, parent, giver = session.block, session.step, None
        minted = [var for var in block.fresh if var not in session.values]
        for var in minted:
            values = {**values, var: self.algebra.fresh(f"{var.name}.{next(self.names)}")}
        if block.take:
            giver, values = self._take(session, values)
        values = None if values is None else self.guess(block, values, parent)
        if values is None:
            return False
        chosen = [(v, self.algebra.evaluate(p, values)) for v, p in block.binds if v not in minted]
        unique = minted or block.messages and block.messages[-1][0] == "give"
        copy = self.rng.choice((0, 0, 0, 0, 1, 1, 2)) if unique and session.turns > 1 else 0
        key = (*(id(action) for _, action, _ in block.messages), *chosen, giver, copy)
        if key in session.done:
            return True
        step = parent.children.get(key)
        if step is None:
            step = self._step(session, values, minted, giver)
            if step is None:
                return False
            parent.children[key] = step
        session.done.add(key)
        values = values | {var: step.bindings.get(var, values[var]) for var in minted}
        if session.index + 1 < len(session.script.blocks):
            self.sessions.append(Session(session.script, session.index + 1, step, values))
        elif session.script.number:
            self.finished[session.script.number].append(step)
        return True

    def _take(self, session, values):
        _, action, pattern = session.block.take
        for giver in self.rng.sample(self.gives, min(len(self.gives), 8)):
            _, give, term = giver.messages[-1]
            found = match(self.algebra, pattern, term, values) if feeds(give, action) else ()
            if found and session.step.fits(giver):
                return giver, self.rng.choice(found)
        return None, None

    def _step(self, session, values, minted, giver):
        script, block, knowledge = session.script, session.block, self.knowledge
        slots = session.step.slots
        if giver and block.take[1].mode == "1-1":
            slots += (giver,)
        elif minted and not slots:
            slots = (object(),)
        step = Step(script, session.step, slots)
        step.giver = giver
        if giver and not step.rely_on(giver) or not knowledge.run(step, block, values):
            return None
        step.cost += bool(script.number or not script.owner.intruder)
        if block.output:
            name, _, term = step.messages[-1]
            for value in term.fresh:
                knowledge.origins.setdefault(value, step)
            if name == "give":
                self.gives.append(step)
                knowledge.see(term)
            elif not knowledge.learn(term, step) and session in self.analysers:
                return step
        self.steps.append(step)
        return step

    def endings(self, facts):
        """Steps that come after all the pattern's processes, and have its facts."""
        rng, pending = self.rng, self.finished.values()
        for _ in range(min(12, 3 + sum(map(len, pending))) if all(pending) else 0):
            last = Step()
            for steps in rng.sample(list(pending), len(pending)):
                agreeing = [
                    step
                    for step in steps
                    if all(last.bindings.get(var, t) is t for var, t in step.bindings.items())
                ]
                step = rng.choice(agreeing) if agreeing else None
                if step is None or not last.rely_on(step):
                    break
                last.bindings |= step.bindings
            else:
                block = rng.choice(facts).blocks[0]
                values = dict(last.bindings)
                for var, shape in block.binds:
                    if var in last.bindings:
                        values = next(iter(match(self.algebra, shape, values[var], values)), values)
                values, fixed = self.guess(block, values, last), dict(last.bindings)
                if values is not None and self.knowledge.run(last, block, values):
                    wanted = [term for _, _, term in last.messages]
                    last.messages = ()
                    last.bindings |= fixed
                    yield last, wanted


def role_scripts(algebra, protocol):
    return [s for role in protocol.roles for s in scripts(algebra, protocol.equations, role)]


def explore(protocol, seed, effort=EFFORT):
    """A world of runs that aim at nothing."""
    algebra = Algebra(protocol)
    world = World(algebra, role_scripts(algebra, protocol), AttackPattern(), Random(seed))
    for _ in range(12):
        if world.knowledge.work < effort:
            world.round()
    return world


def find_attack(protocol, goal, effort=EFFORT, seed=0):
    """A trace that reaches the goal, or None if none turned up within the effort."""
    algebra, rng = Algebra(protocol), Random(seed)
    roles = role_scripts(algebra, protocol)
    for number, pattern in enumerate(goal.patterns, 1):
        trace = _reach(algebra, protocol, roles, pattern, effort, rng)
        if trace:
            return trace._replace(alternative=number)
    return None


def _reach(algebra, protocol, roles, pattern, effort, rng):
    own = [
        script
        for number, process in enumerate(pattern.processes, 1)
        for script in scripts(algebra, protocol.equations, process, number)
    ]
    asked = PatternProcess((*map(Receive, pattern.known), *map(Guard, pattern.conditions)))
    facts = list(scripts(algebra, protocol.equations, asked))
    owned = [var for process in pattern.processes for var in process.fresh]
    rounds = 8
    while effort > 0:
        world = World(algebra, roles + own, pattern, rng)
        for _ in range(rounds):
            world.round()
            for last, wanted in world.endings(facts):
                unused = {var: algebra.fresh(f"{var.name}.0") for var in owned}
                last.bindings = world.knowledge.fill(
                    pattern_variables(pattern), unused | last.bindings
                )
                if last.bindings is None:
                    continue
                world.knowledge.work += 50
                trace = trace_of(algebra, last, wanted, rng.shuffle)
                try:
                    Run(algebra, protocol.roles, pattern, trace).check_goal()
                except Invalid:
                    continue
                return trace
            if world.knowledge.work > effort:
                break
        effort -= world.knowledge.work + 100 * rounds
        rounds += 3
    return None
