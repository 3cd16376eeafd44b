"""Well-formed protocols for Hypothesis, with all four kinds of choice and hand-overs."""

import itertools
from dataclasses import replace

from hypothesis import strategies as st

from tests.semantics.runs import CANCEL
from tests.support.maude_text import read
from unbraid.model.processes import Choice, Condition, Guard, HandOver, If, Receive, Role, Send
from unbraid.model.terms import App, Var, variables

_EMPTY = read(algebra=CANCEL, intruder=":: nil :: [ nil | -(X), +(h(X)), nil ]")
_A, _B, _KEY = App("a"), App("b"), App("k")


@st.composite
def role_sets(draw):
    count = draw(st.integers(1, 2))
    mode = draw(st.sampled_from([None, None, "1-1", "1-*"])) if count == 2 else None
    return tuple(_Writer(draw).role(number, mode) for number in range(count))


def protocol_of(roles):
    """With an intruder who can hash, so that a run can always go on."""
    return replace(_EMPTY, roles=(*roles, *_EMPTY.roles))


class _Writer:
    """A variable is used only where every path has bound it, and introduced only once."""

    def __init__(self, draw):
        self.draw = draw
        self.numbers = itertools.count()
        self.fresh = []

    def one_of(self, *options):
        return self.draw(st.sampled_from(options))

    def role(self, number, mode):
        def hand_over(direction, term):
            return HandOver(direction, ("parent",), ("child",), mode, term)

        if mode and number == 1:
            taken = self.new("Msg")
            process = (hand_over("take", taken), *self.process([taken], 1, True)[0])
        else:
            process, bound = self.process([], 2, False)
            if mode:
                process += (hand_over("give", self.term(bound, "test")),)
        return Role(f"R{number}", process, tuple(self.fresh))

    def process(self, bound, depth, started):
        """Actions, and the variables that are bound after them."""
        actions = []
        for _ in range(self.draw(st.integers(1, 3 if depth == 2 else 2))):
            kinds = ["send", "receive"]
            kinds += ["choice"] * (depth > 0)
            kinds += ["if", "if", "guard"] * (
                depth > 0 and bool(bound) and (started or bool(actions))
            )
            kind = self.one_of(*kinds)
            if kind in ("send", "receive"):
                term = self.term(bound, kind)
                bound = list(dict.fromkeys([*bound, *variables(term)]))
                actions.append(Send(term) if kind == "send" else Receive(term))
            elif kind == "guard":
                actions.append(Guard(self.condition(bound)))
            else:
                begun = started or bool(actions)
                first = self.process(bound, depth - 1, begun)[0]
                second = (
                    self.process(bound, depth - 1, begun)[0] if self.one_of(True, False) else ()
                )
                fork = Choice(first, second) if kind == "choice" else None
                actions.append(fork or If(self.condition(bound), first, second))
        return tuple(actions), bound

    def condition(self, bound):
        left = self.one_of(*(var for var in bound if var.sort != "Fresh"), _A)
        if self.one_of(False, False, True):
            left = App("dec", (_KEY, left))
        return Condition(left, self.term(bound, "test", 0), self.one_of(True, False))

    def term(self, bound, use, depth=1):
        """A receive has no `dec`: a strand does not remember which of two matchers it took."""
        shapes = ["constant"] + ["old"] * any(var.sort != "Fresh" for var in bound)
        shapes += {"send": ["name", "nonce"], "receive": ["any", "any", "name"], "test": []}[use]
        if depth:
            shapes += ["h", "enc", "_;_"] + ["dec"] * (use != "receive")
        shape = self.one_of(*shapes)
        if shape == "constant":
            return self.one_of(_A, _B)
        if shape == "old":
            return self.one_of(*(var for var in bound if var.sort != "Fresh"))
        if shape in ("any", "name"):
            return self.new("Msg" if shape == "any" else "Name")
        if shape == "nonce":
            self.fresh.append(self.new("Fresh"))
            return App("n", (_A, self.fresh[-1]))
        inner = self.term(bound, use, depth - 1)
        if shape == "_;_":
            return App(shape, (inner, self.term(bound, use, depth - 1)))
        return App(shape, (inner,) if shape == "h" else (_KEY, inner))

    def new(self, sort):
        return Var(f"V{next(self.numbers)}", sort)
