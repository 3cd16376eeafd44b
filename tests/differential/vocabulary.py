"""A random signature, with its equations and the intruder rules that usually go with them."""

from unbraid.model.processes import Receive, Role, Send
from unbraid.model.signature import FRESH, MSG, PRIVATE, PUBLIC, Equation, Operator, Rank, Signature
from unbraid.model.terms import App, Var

THEORIES = {
    "free": 5,
    "comm": 1,
    "ac": 1,
    "dh": 1,
    "xor-narrow": 1,
    "xor-wide": 1,
    "hom": 1,
    "assoc": 0.7,
    "identity": 1,
}
X, Y, Z = (Var(name, MSG) for name in "XYZ")
A = Var("A", "Name")


def app(op, *args):
    return App(op, args)


def pair(*parts):
    return parts[0] if len(parts) == 1 else app("pair", parts[0], pair(*parts[1:]))


class Vocabulary:
    """`weights` says how often each operator is used; `features` names what was drawn."""

    def __init__(self, rng):
        self.rng = rng
        self.subsorts = [(PUBLIC, MSG), (PRIVATE, MSG)]
        self.operators, self.weights, self.equations, self.rules = {}, {}, [], []
        self.closed, self.features = {"Mode"}, set()
        self._sorts()
        self._basics()
        self._cipher()
        for extra in (self._public_key, self._destructors, self._overloads):
            if rng.random() < 0.3:
                extra()
        self.theory = rng.choices(list(THEORIES), list(THEORIES.values()))[0]
        getattr(self, "_" + self.theory.split("-")[0])()
        self.features.add("theory " + self.theory)
        sorts = tuple(dict.fromkeys([FRESH, *(sort for two in self.subsorts for sort in two)]))
        self.signature = Signature(
            sorts, tuple(self.subsorts), self.operators, frozenset(self.closed)
        )

    def maybe(self, chance, feature):
        drawn = self.rng.random() < chance
        if drawn:
            self.features.add(feature)
        return drawn

    def declare(self, names, *ranks, weight=0, **axioms):
        """Each rank is its argument sorts and then its result, as words."""
        ranks = tuple(Rank(tuple(rank.split()[:-1]), rank.split()[-1]) for rank in ranks)
        for name in names.split():
            self.operators[name] = Operator(name, ranks, **axioms)
            self.weights[name] = weight

    def rule(self, *terms, fresh=()):
        """The intruder gets the last term from the others."""
        process = (*map(Receive, terms[:-1]), Send(terms[-1]))
        self.rules.append(Role(f"rule{len(self.rules) + 1}", process, fresh, intruder=True))

    def public(self, name, *ranks, weight=0, **axioms):
        self.declare(name, *ranks, weight=weight, **axioms)
        args = [Var(f"X{n}", sort) for n, sort in enumerate(self.operators[name].ranks[0].args)]
        self.rule(*args, app(name, *args))

    def equation(self, left, right):
        self.equations.append(Equation(left, right))

    def _sorts(self):
        self.subsorts += [("Name", PUBLIC), ("Mode", PUBLIC), ("Secret", PRIVATE), ("Nonce", MSG)]
        self.subsorts += [("Key", PRIVATE if self.maybe(0.15, "private keys") else MSG)]
        if self.maybe(0.25, "closed names"):
            self.closed.add("Name")
        if self.maybe(0.2, "subsorts"):
            self.subsorts += [("Nonce", "Key")]
        if self.maybe(0.2, "subsorts"):
            self.subsorts += [("Name", "Data"), ("Nonce", "Data"), ("Data", MSG)]
        if self.maybe(0.15, "closed secret sort"):
            self.subsorts += [("Token", MSG)]
            self.closed.add("Token")
            self.declare("t1 t2", "Token", weight=1)

    def _basics(self):
        self.declare("a b", "Name", weight=1)
        self.declare("i", "Name", weight=0.3)
        self.declare("yes no", "Mode", weight=0.6)
        self.declare("s1 s2", "Secret", weight=1.5)
        self.declare("k1 k2", "Key", weight=1.5)
        self.declare("n", "Name Fresh Nonce")
        self.declare("sess", "Name Fresh Key")
        self.declare("key", "Name Name Key", weight=0.7)
        self.declare("seal stamp", "Msg Msg", weight=1.5)
        self.public("pair", "Msg Msg Msg", weight=3)
        self.public("h", "Msg Msg", weight=1)
        self.rule(pair(X, Y), X)
        self.rule(pair(X, Y), Y)
        self.rule(app("key", app("i"), A))
        self.rule(app("key", A, app("i")))

    def _cipher(self):
        self.key_sort = MSG if self.maybe(0.35, "compound keys") else "Key"
        key = Var("K", self.key_sort)
        self.public("enc", f"{self.key_sort} Msg Msg", weight=4)
        if self.maybe(0.55, "cancellation"):
            self.public("dec", f"{self.key_sort} Msg Msg", weight=0.8)
            self.equation(app("dec", key, app("enc", key, X)), X)
            if self.maybe(0.4, "cancellation both ways"):
                self.equation(app("enc", key, app("dec", key, X)), X)
        else:
            self.rule(app("enc", key, X), key, X)

    def _public_key(self):
        self.features.add("public keys")
        self.public("pk", "Name Msg Msg", weight=2)
        self.declare("sk", "Name Msg Msg", weight=1.2)
        self.rule(X, app("sk", app("i"), X))
        self.equation(app("sk", A, app("pk", A, X)), X)
        self.equation(app("pk", A, app("sk", A, X)), X)

    def _destructors(self):
        self.features.add("destructor with several equations")
        declare = self.public if self.rng.random() < 0.5 else self.declare
        declare("open", "Msg Msg", weight=1.5)
        cases = [
            (app("stamp", X), X),
            (app("seal", pair(X, Y)), Y),
            (app("h", Var("N", "Nonce")), Var("N", "Nonce")),
            (pair(X, X), app("yes")),
            (app("key", A, app("b")), app("k2")),
        ]
        for argument, result in self.rng.sample(cases, self.rng.randint(2, 3)):
            self.equation(app("open", argument), result)
        if self.rng.random() < 0.4:
            self.public("check", "Msg Msg Msg", weight=0.8)
            self.equation(app("check", X, app("h", X)), app("yes"))
            self.equation(app("check", X, app("seal", pair(X, Y))), Y)

    def _overloads(self):
        self.features.add("overloads")
        declare = self.public if self.rng.random() < 0.5 else self.declare
        declare("wrap", "Msg Msg", self.rng.choice(["Nonce Key", "Key Key", "Name Key"]), weight=2)
        ranks = self.rng.choice([["Key Public"], ["Msg Msg", "Key Public"], ["Msg Public"]])
        if self.maybe(0.6, "public compound terms"):
            self.declare("pub", *ranks, weight=1)
            if self.rng.random() < 0.25:
                inner = Var("X", self.operators["pub"].ranks[0].args[0])
                self.rule(app("pub", inner), app(self.rng.choice(["k1", "s2", "a"])), inner)

    def _free(self):
        """No axioms."""

    def _comm(self):
        if self.rng.random() < 0.6:
            self.declare("key", "Name Name Key", weight=2, comm=True)
        self._collection(comm=True)

    def _ac(self):
        self._collection(assoc=True, comm=True)

    def _assoc(self):
        self._collection(assoc=True)

    def _identity(self):
        self.declare("unit", self.rng.choice([MSG, PUBLIC]), weight=0.5)
        assoc, comm = self.rng.choice([(1, 1), (1, 1), (1, 0), (1, 0), (0, 1), (0, 0)])
        self._collection(assoc=bool(assoc), comm=bool(comm), identity=app("unit"))

    def _collection(self, **axioms):
        declare = self.public if self.rng.random() < 0.7 else self.declare
        declare("join", "Msg Msg Msg", weight=4, **axioms)
        style = self.rng.random()
        if style < 0.5:
            self.rule(app("join", X, Y), X)
            self.rule(app("join", X, Y), Y)
        elif style < 0.7:
            self.rule(app("join", X, Y), X, Y)

    def _dh(self):
        self.subsorts += [("Gen", "Group"), ("Exp", "Group"), ("Group", "Key"), ("Gen", PUBLIC)]
        self.subsorts += [("Nonce", "Power"), ("Power", MSG)]
        self.declare("g", "Gen", weight=1.5)
        self.declare("x1 x2", "Nonce", weight=1)
        self.public("exp", "Group Power Exp", weight=5)
        declare = self.public if self.rng.random() < 0.7 else self.declare
        declare("mul", "Power Power Power", weight=0.3, assoc=True, comm=True)
        base, first, second = Var("G", "Gen"), Var("P", "Power"), Var("Q", "Power")
        power = app("exp", base, app("mul", first, second))
        self.equation(app("exp", app("exp", base, first), second), power)

    def _xor(self):
        sort = "Sum" if self.theory == "xor-narrow" else MSG
        if sort == "Sum":
            self.subsorts += [("Nonce", "Sum"), ("Sum", MSG)]
            self.subsorts += [(self.rng.choice(["Key", "Name", "Secret"]), "Sum")]
            self.declare("x1 x2", "Nonce", weight=1)
        self.declare("zero", sort, weight=0.2)
        declare = self.public if self.rng.random() < 0.9 else self.declare
        declare("xor", f"{sort} {sort} {sort}", weight=5, assoc=True, comm=True)
        self.rule(app("zero"))
        first, second = Var("P", sort), Var("Q", sort)
        self.equation(app("xor", first, first), app("zero"))
        self.equation(app("xor", first, app("zero")), first)
        self.equation(app("xor", first, app("xor", first, second)), second)

    def _hom(self):
        key = Var("K", "Key")
        self.public("ecb", "Msg Key Msg", weight=5)
        self.rule(app("ecb", X, key), key, X)
        self.equation(app("ecb", pair(X, Y), key), pair(app("ecb", X, key), app("ecb", Y, key)))

    def variable_sort(self):
        others = [s for s in self.signature.sorts if s not in (FRESH, PRIVATE)]
        return self.rng.choice([MSG] * 9 + ["Key", "Nonce", "Name"] * 2 + others)

    def sort_of(self, term):
        """The least sort."""
        if not isinstance(term, App):
            return term.sort
        leq, sorts = self.signature.leq, [self.sort_of(arg) for arg in term.args]
        ranks = self.operators[term.op].ranks
        results = [rank.result for rank in ranks if all(map(leq, sorts, rank.args))]
        return min(results, key=lambda sort: len(self.signature.below[sort]))

    def fitting(self, sort, terms):
        return [term for term in terms if self.signature.leq(self.sort_of(term), sort)]

    def opened(self, term, scope):
        """A destructor applied to a message, if there is one. It reduces for some values only."""
        names = [name for name in ("dec", "open", "check", "sk") if name in self.operators]
        if not names:
            return term
        name = self.rng.choice(names)
        sorts = self.operators[name].ranks[0].args[:-1]
        return app(name, *(self.term(sort, scope, 0) for sort in sorts), term)

    def layer(self, terms, depth, sort=MSG):
        """A term built from these as far as sorts allow, with the most used operators."""
        names = [
            name
            for name, operator in self.operators.items()
            if operator.arity and self.weights[name]
            if self.signature.leq(operator.ranks[0].result, sort)
        ]
        fitting = self.fitting(sort, terms)
        if not names or depth <= 0 and fitting or depth < -1:
            return self.rng.choice(fitting) if fitting else self.term(sort, [], 0)
        name = self.rng.choices(names, [self.weights[name] ** 2 for name in names])[0]
        sorts = self.operators[name].ranks[0].args
        return app(name, *(self.layer(terms, depth - self.rng.randint(1, 2), s) for s in sorts))

    def term(self, sort, scope, depth):
        """A random term over the terms in scope. A sort with no terms gets a variable."""
        rng, atoms = self.rng, self.fitting(sort, scope)
        ranks = [
            (name, rank)
            for name, operator in self.operators.items()
            for rank in operator.ranks
            if self.weights[name] and self.signature.leq(rank.result, sort)
        ]
        compound = [(name, rank) for name, rank in ranks if rank.args]
        constants = [(name, rank) for name, rank in ranks if not rank.args]
        if depth > 0 and compound and rng.random() < (0.85 if sort == MSG else 0.35):
            choices = compound
        elif atoms and (rng.random() < 0.6 or not constants):
            return rng.choice(atoms)
        else:
            choices = constants or [(name, rank) for name, rank in compound if depth > -2]
        if not choices:
            return Var(f"Any{sort}", sort)
        name, rank = rng.choices(choices, [self.weights[name] for name, _ in choices])[0]
        args = (self.term(arg, scope, depth - rng.randint(1, 2)) for arg in rank.args)
        return app(name, *args)
