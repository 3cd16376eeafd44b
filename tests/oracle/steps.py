"""Ground steps of many possible runs at once, and how one run is read off them.

An instance that holds something unique (a fresh value, a `1-1` hand-over, a place in the attack
pattern) can go on in one way only. The `support` of a step says how far it needs each such
instance to have gone, and steps fit into one run when their supports agree.
"""

from collections import Counter

from unbraid.model.results import Event, Instance, Trace


class Step:
    """One block of one instance, or without `script` a term that the intruder just knows."""

    def __init__(self, script=None, parent=None, slots=()):
        self.script, self.parent, self.slots = script, parent, slots
        self.depth = parent.depth + 1 if parent else 0
        self.support = dict(parent.support) if parent else {}
        self.bindings = dict(parent.bindings) if parent else {}
        self.needs = [parent] if parent else []
        self.cost = parent.cost if parent else 0
        self.messages, self.giver, self.children = (), None, {}
        for slot in slots:
            self.support[slot] = self

    @property
    def role(self):
        if self.script:
            return self.script.owner.role if self.script.number else self.script.owner.name
        return None

    def follows(self, other):
        step = self
        while step.depth > other.depth:
            step = step.parent
        return step is other

    def fits(self, other):
        for slot, theirs in other.support.items():
            ours = self.support.get(slot)
            if ours is not None and not (ours.follows(theirs) or theirs.follows(ours)):
                return False
        return True

    def rely_on(self, other):
        """Adds a step that must come earlier, if the two fit into one run."""
        if not self.fits(other):
            return False
        for slot, theirs in other.support.items():
            if slot not in self.support or theirs.depth > self.support[slot].depth:
                self.support[slot] = theirs
        self.needs.append(other)
        self.cost = max(self.cost, other.cost)
        return True

    def asks_no_more_than(self, other):
        return all(
            slot in other.support and other.support[slot].follows(ours)
            for slot, ours in self.support.items()
        )


def trace_of(algebra, last, wanted, shuffle=None):
    """The run that ends in `last`. The intruder learns only what is received or `wanted`."""
    order = {}

    def visit(step):
        if step not in order:
            needs = list(step.needs)
            if shuffle:
                shuffle(needs)
            for earlier in needs:
                visit(earlier)
            order[step] = []

    visit(last)
    instances, numbers, parents = [], Counter(), {step.parent for step in order}
    for leaf in (step for step in order if step.script and step not in parents):
        owner, number = leaf.script.owner, leaf.script.number
        name = leaf.role or "pattern"
        numbers[name] += 1
        bindings = tuple((var, algebra.model(value)) for var, value in leaf.bindings.items())
        intruder = not number and owner.intruder
        instances.append(Instance(name, numbers[name], bindings, intruder, number))
        step = leaf
        # A step that holds nothing unique is repeated for each instance that goes on from it.
        while step:
            order[step].append(instances[-1])
            step = step.parent
    unlearnt = {t for step in order for name, _, t in step.messages if name == "receive"}
    unlearnt.update(wanted)
    events, counts = [], Counter()
    for step, runners in order.items():
        for runner in runners or [Instance("", 0)]:
            for name, _, term in step.messages:
                who = runner[:2]
                counts[who] += 1
                event = Event(
                    *who, counts[who], name, algebra.model(term), intruder=runner.intruder
                )
                if name == "take":
                    event = event._replace(parent=order[step.giver][0][:2])
                elif name in ("send", "know"):
                    event = event._replace(learnt=term in unlearnt)
                    unlearnt.discard(term)
                events.append(event)
    bindings = tuple((var, algebra.model(value)) for var, value in last.bindings.items())
    return Trace(tuple(events), tuple(instances), 1, bindings)
