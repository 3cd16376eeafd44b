"""Constrained strands in the paper's notation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from unbraid.model.processes import HandOver, Send
from unbraid.model.protocol import Protocol
from unbraid.model.strands import Constraint, Message, Strand
from unbraid.model.terms import Term, Var, substitute
from unbraid.report.notation import show_condition, show_term
from unbraid.report.safe import printable


def strand_lines(strands: Iterable[Strand], protocol: Protocol) -> Iterator[str]:
    """A message to a line, and `&` between strands."""
    for number, strand in enumerate(strands):
        if number:
            yield "&"
        fresh = ", ".join(var.name for var in strand.fresh)
        yield printable(f"({strand.role})" + (f" :: {fresh} ::" if fresh else ""))
        marks: dict[Var, Term] = {v: Var(f"{v.name}?", v.sort) for v in strand.choices}
        texts = [_message(message, marks, protocol) for message in strand.messages] or ["nil"]
        for index, text in enumerate(texts, 1):
            start, end = "  [ " if index == 1 else "    ", " ]" if index == len(texts) else ","
            yield printable(start + text + end)


def _message(message: Message, marks: dict[Var, Term], protocol: Protocol) -> str:
    def marked(term: Term) -> Term:
        return substitute(term, marks)

    if isinstance(message, Constraint):
        if message.condition is None:
            return f"{{?,{message.branch}}}"
        return f"{{{show_condition(message.condition.map(marked), protocol)}, {message.branch}}}"
    term = show_term(marked(message.term), protocol)
    if isinstance(message, HandOver):
        link = f"{' '.join(message.parents)} -> {' '.join(message.children)}"
        return f"{{{link} ;; {message.mode} ;; {term}}}"
    return f"{'+' if isinstance(message, Send) else '-'}({term})"
