"""Short names for long terms that occur more than once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count
from typing import TypeAlias

from unbraid.model.processes import Condition
from unbraid.model.protocol import Protocol
from unbraid.model.signature import MSG
from unbraid.model.terms import App, Term, Value, Var
from unbraid.report.notation import show_condition, show_term
from unbraid.report.safe import printable

Phrase: TypeAlias = tuple[str | Term | Condition, ...]

_LONG_MESSAGE = 72
_WORTH_A_NAME = 24


class Names:
    """Prints a set of phrases. Where all their terms are short, none gets a name."""

    def __init__(self, protocol: Protocol, phrases: Iterable[Phrase], prefix: str = "T") -> None:
        self._protocol, self._prefix = protocol, prefix
        self._short: dict[Term, Term] = {}
        self.legend: dict[str, str] = {}
        roots = list(dict.fromkeys(term for phrase in phrases for term in _terms(phrase)))
        uses = Counter(roots)
        ordered: dict[Term, None] = {}
        for root in roots:
            _inside_out(root, ordered, uses)
        if any(len(show_term(root, protocol)) > _LONG_MESSAGE for root in roots):
            self._name_repeated(ordered, uses)

    def _name_repeated(self, ordered: dict[Term, None], uses: Counter[Term]) -> None:
        taken = {operator.name for operator in self._protocol.signature.operators.values()}
        taken |= {term.name for term in ordered if isinstance(term, Value | Var)}
        unused = (name for n in count(1) if (name := f"{self._prefix}{n}") not in taken)
        for term in ordered:
            if uses[term] < 2 or not isinstance(term, App) or not term.args:
                continue
            if len(text := self.term(term)) >= _WORTH_A_NAME:
                name = next(unused)
                self._short[term] = Var(name, MSG)
                self.legend[name] = text

    def _shorten(self, term: Term) -> Term:
        if not isinstance(term, App):
            return term
        if term not in self._short:
            self._short[term] = App(term.op, tuple(map(self._shorten, term.args)))
        return self._short[term]

    def term(self, term: Term) -> str:
        return printable(show_term(self._shorten(term), self._protocol))

    def spelt(self, term: Term) -> str:
        """The term, with what its short name stands for if it has one."""
        text = self.term(term)
        return f"{text} = {self.legend[text]}" if text in self.legend else text

    def say(self, phrase: Phrase) -> str:
        return "".join(map(self._part, phrase))

    def _part(self, part: str | Term | Condition) -> str:
        if isinstance(part, str):
            return printable(part)
        if isinstance(part, Condition):
            short = part._replace(left=self._shorten(part.left), right=self._shorten(part.right))
            return printable(show_condition(short, self._protocol))
        return self.term(part)


def _terms(phrase: Phrase) -> Iterator[Term]:
    for part in phrase:
        if isinstance(part, Condition):
            yield from (part.left, part.right)
        elif not isinstance(part, str):
            yield part


def _inside_out(term: Term, ordered: dict[Term, None], uses: Counter[Term]) -> None:
    """List each distinct subterm after its arguments, and count the places that hold it."""
    if term in ordered:
        return
    if isinstance(term, App):
        uses.update(term.args)
        for argument in term.args:
            _inside_out(argument, ordered, uses)
    ordered[term] = None
