"""Random roles. Each tends to accept what an earlier one sends, so that sessions chain."""

from itertools import count

from tests.differential.vocabulary import app
from unbraid.model.processes import Choice, Condition, Guard, HandOver, If, Receive, Role, Send
from unbraid.model.signature import FRESH, MSG
from unbraid.model.terms import App, Var, subterms, variables


def _bind(scope, *terms):
    scope += [var for var in variables(*terms) if var not in scope and var.sort != FRESH]


def _openings(words, scope):
    wide = [term for term in scope if isinstance(term, Var) and term.sort == MSG]
    return [words.opened(var, scope) for var in wide if words.rng.random() < 0.6] * 3


class RoleWriter:
    """Writes one role. A `scope` is the list of terms that a path has at hand."""

    def __init__(self, words, sent):
        self.words, self.rng, self.sent = words, words.rng, sent
        self.numbers, self.fresh, self.own = count(1), [], []

    def variable(self, sort):
        return Var(f"{sort[0]}{next(self.numbers)}", sort)

    def role(self, name, start=(), end=None):
        scope = []
        _bind(scope, *(action.term for action in start))
        process = (*start, *self.steps(scope, self.rng.choice([1, 1, 1, 2]), 2, bool(start)))
        if self.words.maybe(0.03, "choices in a row"):
            process += tuple(Choice(*self.branches(scope, 1)) for _ in range(4))
            process += (self.send(scope),)
        if end:
            process += (end(scope),)
        self.sent += self.own
        return Role(name, process, tuple(self.fresh))

    def steps(self, scope, exchanges, nesting, started):
        rng, words, process = self.rng, self.words, []
        for _ in range(exchanges):
            if rng.random() < (0.35 if started else 0.85 if self.sent else 0.15):
                process += [self.receive(scope) for _ in range(rng.choice([1, 1, 1, 1, 2]))]
            if scope and words.maybe(0.14, "guard"):
                process.append(Guard(self.condition(scope, binds=True)))
            if nesting and scope and words.maybe(0.22, "if" if nesting == 2 else "nested if"):
                condition = self.condition(scope, binds=rng.random() < 0.1)
                _bind(scope, *condition[:2])
                process.append(If(condition, *self.branches(scope, nesting)))
            elif nesting and words.maybe(0.12, "explicit choice"):
                process.append(Choice(*self.branches(scope, nesting)))
            else:
                process += [self.send(scope) for _ in range(rng.choice([1, 1, 1, 2]))]
            started = False
        return tuple(process)

    def branches(self, scope, nesting):
        first = self.steps(list(scope), 1, nesting - 1, True)
        empty = self.rng.random() < 0.15
        return first, () if empty else self.steps(list(scope), 1, nesting - 1, True)

    def receive(self, scope):
        rng = self.rng
        if rng.random() < 0.2:
            term = self.variable(self.words.variable_sort())
        elif self.sent and rng.random() < 0.8:
            template = rng.choice(self.sent[-2:] + self.sent)
            while isinstance(template, App) and template.op == "pair" and rng.random() < 0.6:
                template = rng.choice(template.args)
            term = self.loosen(template, scope)
        else:
            new = [self.variable(self.words.variable_sort()) for _ in range(2)]
            term = self.words.term(MSG, scope + new * 2, 2)
        _bind(scope, term)
        return Receive(term)

    def loosen(self, template, scope):
        """A pattern that accepts the template, more or less."""
        rng, words, renamed = self.rng, self.words, {}

        def walk(term, sort, chance):
            if sort == FRESH:
                words.features.add("unowned fresh variable")
                return renamed.setdefault(term, self.variable(FRESH))
            value = isinstance(term, App) and term.op in ("n", "sess")
            if isinstance(term, Var) or rng.random() < (0.85 if value else chance):
                if term not in renamed or not words.fitting(sort, [renamed[term]]):
                    narrow = words.sort_of(term)
                    held = words.fitting(narrow, scope)
                    if held and rng.random() < 0.3:
                        return rng.choice(held)
                    renamed[term] = self.variable(rng.choice([narrow, sort, sort]))
                return renamed[term]
            ranks = words.operators[term.op].ranks
            rank = next(rank for rank in ranks if words.signature.leq(rank.result, sort))
            sorts = zip(term.args, rank.args, strict=True)
            return App(term.op, tuple(walk(arg, s, 0.45 if s == MSG else 0.2) for arg, s in sorts))

        return walk(template, MSG, 0)

    def send(self, scope):
        rng, words = self.rng, self.words
        if len(self.fresh) < 2 and rng.random() < 0.25:
            self.fresh.append(Var(f"r{len(self.fresh) + 1}", FRESH))
            scope += [app(rng.choice(["n", "n", "sess"]), app("a"), self.fresh[-1])] * 2
        chosen = []
        if words.maybe(0.12, "choice variable"):
            chosen = [self.variable(rng.choice(["Name", "Mode", "Mode", words.variable_sort()]))]
        depth = rng.choice([0, 1, 2, 2, 3] if self.sent else [2, 3, 3])
        term = words.term(MSG, scope + scope[-2:] + chosen * 3 + _openings(words, scope), depth)
        _bind(scope, term)
        self.own.append(term)
        return Send(term)

    def condition(self, scope, binds):
        rng, words = self.rng, self.words
        left = rng.choice(scope)
        if rng.random() < 0.4:
            left = words.opened(left, scope)
        sort, others = words.sort_of(left), [term for term in scope if term != left]
        if binds and sort == MSG and words.maybe(0.7, "guard that binds"):
            inner = self.variable(words.variable_sort())
            right = words.term(MSG, [inner] * 4 + others, 2)
            if self.sent and rng.random() < 0.6:
                right = self.loosen(rng.choice(self.sent), others)
            _bind(scope, right)
            return Condition(left, right)
        return Condition(left, words.term(sort, others, rng.choice([0, 0, 1])), rng.random() < 0.6)


def random_roles(words):
    rng, sent = words.rng, []
    roles = [RoleWriter(words, sent).role(f"R{n}") for n in range(1, rng.randint(2, 4) + 1)]
    return roles + (_composed(words, sent) if words.maybe(0.2, "hand-over") else [])


def puzzle_roles(words):
    """Short roles over a few terms that recur inside one another, as keys and as contents.

    A term that is needed twice, or in two ways, is what trips normal forms of derivations.
    """
    rng = words.rng
    held = [words.term(MSG, [], 0) for _ in range(3)] + [app("k1"), app("s1")]
    roles = []
    for number in range(1, rng.randint(2, 4) + 1):
        own = [Var(name, words.variable_sort()) for name in "UV"[: rng.choice([0, 1, 1, 2])]]
        process = [Receive(words.layer(held + own * 4, rng.randint(0, 2))) for _ in own]
        own = list(variables(*(action.term for action in process)))
        for _ in range(rng.randint(1, 2)):
            term = words.layer(held + (own + _openings(words, own)) * 4, rng.randint(not own, 2))
            held += [t for t in subterms(term) if not variables(t) and t not in held]
            process.append(Send(term))
        roles.append(Role(f"R{number}", tuple(process)))
    return roles


def _composed(words, sent):
    """A parent and one or two children. A child may hand over again, also to its own role."""
    rng, mode = words.rng, words.rng.choice(["1-1", "1-1", "1-*"])
    children = ("C1", "C2")[: rng.randint(1, 2)]
    parents = ("P", "C1") if rng.random() < 0.35 else ("P",)
    given = []

    def give(name):
        def last(scope):
            given.append(words.term(MSG, scope, rng.randint(0, 2)))
            return HandOver("give", (name,), children, mode, given[-1])

        return last

    roles = [RoleWriter(words, sent).role("P", end=give("P"))]
    for name in children:
        writer = RoleWriter(words, sent)
        term = writer.loosen(given[0], []) if rng.random() < 0.6 else writer.variable(MSG)
        take = HandOver("take", parents, (name,), mode, term)
        end = give(name) if name in parents else None
        roles.append(writer.role(name, (take,), end))
    return roles
