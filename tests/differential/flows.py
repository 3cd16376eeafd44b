"""Protocol-like roles: a random message flow between two or three parties, seen from each."""

from itertools import count

from tests.differential.vocabulary import app, pair
from unbraid.model.processes import (
    Choice,
    Condition,
    Guard,
    If,
    Receive,
    Role,
    Send,
    process_variables,
)
from unbraid.model.signature import FRESH, MSG
from unbraid.model.terms import App, Var, variables

A, B, SERVER = Var("A", "Name"), Var("B", "Name"), app("srv")


class Party:
    """`view` maps each term of the flow that the party holds to its own term for it."""

    def __init__(self, role, name):
        self.role, self.name = role, name
        self.view, self.process, self.fresh = {}, [], []

    def local(self, term):
        if term in self.view or isinstance(term, Var):
            return self.view.get(term, term)
        return App(term.op, tuple(map(self.local, term.args)))


class Flow:
    """`values` are the nonces and session keys made so far."""

    def __init__(self, words):
        self.words, self.rng = words, words.rng
        self.numbers, self.values, self.halves = count(1), [], {}
        self.parties = [Party("Init", A), Party("Resp", B)]
        if self.rng.random() < 0.4:
            words.declare("srv", "Name")
            self.parties.append(Party("Server", SERVER))
        sender = self.parties[0]
        for _ in range(self.rng.randint(2, 3) + len(self.parties) - 2):
            others = [party for party in self.parties if party is not sender]
            receiver = self.rng.choice([party for party in others if not party.process] or others)
            message = self._message(sender, receiver)
            self._send(sender, message)
            self._receive(receiver, message)
            sender = receiver

    def roles(self):
        return [Role(p.role, tuple(p.process), tuple(p.fresh)) for p in self.parties if p.process]

    def _new_value(self, party, op):
        party.fresh.append(Var(f"r{next(self.numbers)}", FRESH))
        value = app(op, party.name, party.fresh[-1])
        party.view[value] = value
        self.values.append(value)
        return value

    def _message(self, sender, receiver):
        rng, parts = self.rng, []
        held = list(sender.view)
        items = rng.sample(held, min(len(held), rng.randint(1, 2)))
        if not sender.fresh or rng.random() < 0.2:
            items.append(self._new_value(sender, "sess" if held and rng.random() < 0.4 else "n"))
            if self.words.theory == "dh" and items[-1].op == "n":
                self.halves[sender] = items[-1]
                items[-1] = app("exp", app("g"), items[-1])
        items += rng.sample([A, B, app("yes"), app("s1")], rng.choice([0, 1, 1, 2]))
        items = items or [sender.name]
        if not receiver.process and rng.random() < 0.4:
            parts.append(sender.name)
        for _ in range(rng.choice([1, 1, 2])):
            rng.shuffle(items)
            reader = rng.choice([receiver] * 3 + [p for p in self.parties if p is not sender])
            parts.append(self._protect(sender, reader, self._join(items)))
        return pair(*parts)

    def _join(self, items):
        words, rng = self.words, self.rng
        for op in ("join", "xor"):
            if op in words.operators and rng.random() < 0.6:
                fitting = words.fitting(words.operators[op].ranks[0].result, items)[:2]
                if len(fitting) == 2:
                    items = [app(op, *fitting), *(item for item in items if item not in fitting)]
        return pair(*items)

    def _protect(self, sender, reader, body):
        words, rng = self.words, self.rng
        keys = [app("key", *sorted((sender.name, reader.name), key=repr, reverse=True))] * 2
        if len(self.parties) == 3 and SERVER not in (sender.name, reader.name):
            keys = [app("key", sender.name, SERVER)]
        shared = [value for value in self.values if value in sender.view and value in reader.view]
        keys += words.fitting(words.key_sort, shared) * 2
        if words.key_sort == MSG and shared:
            keys.append(app("h", pair(keys[0], rng.choice(shared))))
        if sender in self.halves and reader in self.halves:
            theirs = app("exp", app("g"), self.halves[reader])
            keys += [app("exp", theirs, self.halves[sender])] * 3 if theirs in sender.view else []
        ways = [app("enc", key, body) for key in keys] + [body][: rng.random() < 0.5]
        ways += [pair(body, app("h", pair(keys[0], body)))][: rng.random() < 0.4]
        if "pk" in words.operators:
            ways += [app("pk", reader.name, body)] * 5 + [app("sk", sender.name, body)]
            ways += [app("pk", reader.name, app("sk", sender.name, body))]
        if "ecb" in words.operators:
            ways += [app("ecb", body, keys[0])] * 4
        return rng.choice(ways)

    def _send(self, party, message):
        rng, words, send = self.rng, self.words, Send(party.local(message))
        used = process_variables(tuple(party.process))
        held = [term for term in party.view.values() if set(variables(term)) <= set(used)]
        if held and rng.random() < 0.25:
            other = (Send(words.term(MSG, held, rng.randint(0, 2))),)
            if words.maybe(0.6, "if"):
                left = rng.choice(held)
                right = words.term(words.sort_of(left), [t for t in held if t != left], 0)
                send = If(Condition(left, right, False), (send,), other)
            else:
                words.features.add("explicit choice")
                send = Choice((send,), other)
        party.process.append(send)

    def _receive(self, party, message):
        checks = []
        party.process += [Receive(self._parse(party, message, checks)), *checks]

    def _parse(self, party, term, checks):
        """The pattern with which a party reads a term. What it cannot open is a variable."""
        rng, words = self.rng, self.words
        if term in party.view or isinstance(term, Var) or not term.args:
            if term == app("s1"):
                sort = "Secret" if words.theory == "xor-narrow" else MSG
                return party.view.setdefault(term, Var("S", sort))
            return party.local(term)
        if term.op in ("pair", "join", "xor"):
            return App(term.op, tuple(self._parse(party, arg, checks) for arg in term.args))
        if term.op == "h":
            return self._hash(party, term)
        key, body = term.args[::-1] if term.op == "ecb" else term.args
        if term.op in ("n", "sess", "exp"):
            return self._opaque(party, term, words.sort_of(term))
        opener = self._key(party, key) if term.op != "sk" else party.local(key)
        if term.op == "pk":
            opener = key if key == party.name else None
        if opener is None:
            words.features.add("forwarded variable")
            return self._opaque(party, term, MSG)
        if term.op == "enc" and "dec" in words.operators and rng.random() < 0.3:
            cipher, inner = Var(f"C{next(self.numbers)}", MSG), []
            plain = self._parse(party, body, inner)
            checks += [Guard(Condition(app("dec", opener, cipher), plain)), *inner]
            words.features.add("guard that binds")
            return cipher
        args = opener, self._parse(party, body, checks)
        return App(term.op, args[::-1] if term.op == "ecb" else args)

    def _opaque(self, party, term, sort):
        # A value that is never a key or an operand can be taken at the widest sort.
        plain = term.op == "n" and self.words.theory not in ("dh", "xor-narrow")
        if plain and not self.words.fitting("Key", [term]) and self.rng.random() < 0.3:
            sort = MSG
        party.view[term] = Var(f"V{next(self.numbers)}", sort)
        return party.view[term]

    def _hash(self, party, term):
        return party.local(term) if self._holds(party, term) else self._opaque(party, term, MSG)

    def _holds(self, party, term):
        if term in party.view or isinstance(term, Var):
            return True
        if term.op == "key":
            return party.name in term.args
        return term.op not in ("n", "sess") and all(self._holds(party, arg) for arg in term.args)

    def _key(self, party, key):
        """The party's own term for a symmetric key, or None."""
        if isinstance(key, App) and key.op == "exp":
            theirs = party.view.get(app("exp", app("g"), key.args[1]))
            own = key.args[0].args[1]
            return app("exp", theirs, own) if theirs and party.view.get(own) == own else None
        return party.local(key) if self._holds(party, key) else None
