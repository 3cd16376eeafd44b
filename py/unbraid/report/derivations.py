"""How the intruder came by each term, with its many small steps folded into a few sentences."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

from unbraid.model.terms import App, Term, Value, subterms
from unbraid.report.names import Phrase

Means: TypeAlias = Literal["heard", "public", "made", "initial", "extracted", "built", "computed"]


class Derivation:
    """A term that the intruder knows.

    It was `heard` as the numbered `message`, or is the result of the intruder's `rule`, which
    writes it as `output`. An `extracted` term lies inside its first premise.
    """

    def __init__(
        self,
        term: Term,
        means: Means,
        premises: tuple[Derivation, ...] = (),
        message: int = 0,
        rule: str = "",
        output: Term | None = None,
    ) -> None:
        self.term, self.means, self.premises = term, means, premises
        self.message, self.rule, self.output = message, rule, output


class Deduction(NamedTuple):
    """A sentence whose subject is the intruder, and the terms that it yields."""

    phrase: Phrase
    terms: tuple[Term, ...]


def unaided(term: Term) -> Derivation:
    """A public term, or a value that the intruder invents."""
    return Derivation(term, "made" if isinstance(term, Value) else "public")


def applied(term: Term, premises: list[Derivation], rule: str, output: Term | None) -> Derivation:
    """A rule's result, classified by its shape alone."""
    means: Means = "computed"
    if not premises:
        means = "made" if any(isinstance(part, Value) for part in subterms(term)) else "initial"
    elif all(premise.term in subterms(term) for premise in premises):
        means = "built"
    elif whole := next((p for p in premises if term in subterms(p.term)), None):
        means, premises = "extracted", [whole, *(p for p in premises if p is not whole)]
    return Derivation(term, means, tuple(premises), rule=rule, output=output)


class Narrator:
    """Explains each derivation once, where its result is first needed."""

    def __init__(self) -> None:
        self._told: set[Derivation] = set()
        self._lines: list[Deduction] = []

    def explain(self, goal: Derivation, subject: Phrase) -> tuple[Deduction, ...]:
        """The sentences that lead to the goal, which the last of them calls `subject`."""
        self._lines = []
        self._tell([goal], subject)
        return tuple(self._lines)

    def explain_all(self, goals: Iterable[Derivation]) -> tuple[Deduction, ...]:
        self._lines = []
        self._tell_all(goals)
        return tuple(self._lines)

    def _tell(self, alike: list[Derivation], subject: Phrase | None = None) -> None:
        facts = [fact for fact in dict.fromkeys(alike) if fact not in self._told]
        if not facts or facts[0].means in ("heard", "public"):
            return
        self._told.update(facts)
        first, terms = facts[0], tuple(fact.term for fact in facts)
        if subject is None or first.means == "made":
            subject = listed((term,) for term in terms)
        phrase: Phrase
        if first.means == "extracted":
            phrase = ("takes ", *subject, *self._extraction(first))
        elif first.means == "built":
            self._tell_all(parts := self._parts(first))
            phrase = ("builds ", *subject, " from ", *_ingredients(parts))
        elif first.means == "computed":
            self._tell_all(first.premises)
            phrase = ("computes ", *subject, " from ", *listed(map(_mention, first.premises)))
        elif first.means == "made":
            phrase = ("makes up ", *subject)
        else:
            phrase = ("knows ", *subject, " from the start")
        self._lines.append(Deduction(phrase, terms))

    def _tell_all(self, facts: Iterable[Derivation]) -> None:
        """Terms that are obtained in the same way share a sentence."""
        groups: dict[object, list[Derivation]] = {}
        for fact in facts:
            if not _is_given(fact):
                way = _opening(fact) if fact.premises else fact.means
                groups.setdefault(way, []).append(fact)
        for group in groups.values():
            self._tell(group)

    def _extraction(self, fact: Derivation) -> Phrase:
        source, keys, operations = _opening(fact)
        self._tell_all((source, *keys))
        phrase: Phrase = (" out of ", *_mention(source))
        if keys:
            return (*phrase, " with ", *listed(map(_mention, keys)))
        if operations:
            return (*phrase, " by applying ", *listed((term,) for term in operations))
        return phrase

    def _parts(self, fact: Derivation) -> list[Derivation]:
        """The leaves of a tower of constructions."""
        seen: dict[Derivation, bool] = {}
        stack = list(reversed(fact.premises))
        while stack:
            if (part := stack.pop()) not in seen:
                seen[part] = part.means != "built" or part in self._told
                if not seen[part]:
                    stack += reversed(part.premises)
        return [part for part, is_leaf in seen.items() if is_leaf]


def _opening(fact: Derivation) -> tuple[Derivation, tuple[Derivation, ...], tuple[Term, ...]]:
    """The source of a chain of extractions, the keys that it needs and the functions it applies."""
    keys: list[Derivation] = []
    operations: list[Term] = []
    while fact.means == "extracted":
        keys[:0] = fact.premises[1:]
        if isinstance(fact.output, App):
            operations.insert(0, fact.output)
        fact = fact.premises[0]
    return fact, tuple(dict.fromkeys(keys)), tuple(dict.fromkeys(operations))


def _is_given(fact: Derivation) -> bool:
    """Whether the term needs no sentence where it is only an ingredient."""
    is_constant = isinstance(fact.term, App) and not fact.term.args
    return fact.means == "public" or (fact.means == "initial" and is_constant)


def _ingredients(parts: list[Derivation]) -> Phrase:
    given = [part for part in parts if _is_given(part)]
    if len(given) <= 2:
        return listed(map(_mention, parts))
    return listed([*(_mention(part) for part in parts if part not in given), ("public values",)])


def _mention(fact: Derivation) -> Phrase:
    """A message goes by its number, unless it is a single name, perhaps in a wrapper."""
    is_long = len(list(islice(subterms(fact.term), 3))) == 3
    return (f"message {fact.message}",) if fact.means == "heard" and is_long else (fact.term,)


def listed(items: Iterable[Phrase]) -> Phrase:
    """`x`, `x and y`, `x, y and z`."""
    *others, last = dict.fromkeys(items)
    joined = tuple(part for item in others for part in (*item, ", "))
    return (*joined[:-1], " and ", *last) if others else last
