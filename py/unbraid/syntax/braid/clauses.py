"""Reads the clauses of a goal: instances, facts, conditions and never patterns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from unbraid.model.goals import AttackPattern, Never, PatternProcess, StepRef
from unbraid.model.processes import Choice, If, process_variables
from unbraid.model.terms import Term
from unbraid.syntax.braid.conditions import Atom, Formula, Junction, disjuncts, read_formula
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.processes import ProcessReader
from unbraid.syntax.braid.roles import owned
from unbraid.syntax.braid.signatures import number
from unbraid.syntax.braid.steps import process_of
from unbraid.syntax.braid.terms import TermReader


@dataclass
class Clauses:
    """A pattern that lacks its sessions and its conditions, and those conditions."""

    pattern: AttackPattern
    formulas: list[Formula] = field(default_factory=list)
    unsupported: str | None = None


def read_clauses(nodes: Sequence[Node], terms: TermReader) -> Clauses:
    def of_kind(kind: str) -> list[Node]:
        return [node for node in nodes if node.kind == kind]

    def messages(kind: str) -> tuple[Term, ...]:
        return tuple(terms.message(term, {}) for node in of_kind(kind) for term in node.children)

    pattern = AttackPattern(
        processes=tuple(_instance(node, terms) for node in of_kind("instance")),
        known=messages("knows"),
        unlearnt=messages("unlearnt"),
        irreducible=tuple(
            terms.term(term, {}).term for node in of_kind("irreducible") for term in node.children
        ),
        before=tuple(_order(node, terms) for node in of_kind("order")),
        never=tuple(never for node in of_kind("never") for never in _nevers(node, terms)),
    )
    formulas = [read_formula(node.children[0], terms, {}) for node in of_kind("where")]
    reasons = [node.children[0].text for node in of_kind("unsupported")]
    return Clauses(pattern, formulas, "; ".join(reasons) if reasons else None)


def check_new_variables(clauses: Clauses, terms: TermReader) -> None:
    """A misspelling must not become a variable that stands for anything."""
    scope = terms.scope
    bound = {
        v.name for p in clauses.pattern.processes for v in (*p.fresh, *process_variables(p.process))
    }
    for name in scope.sorts:
        if name not in bound and not scope.stated_sort(name) and not name.startswith("_#"):
            known = [*bound, *scope.outer_names()]
            remedy = f"For a new variable, which stands for any value, write `{name}: SORT`."
            scope.problems.unknown("name", name, scope.places[name], sorted(known), remedy)


def _instance(node: Node, terms: TermReader) -> PatternProcess:
    steps = ProcessReader(terms, None).process(node.children[0], {})
    return PatternProcess(process_of(steps), owned(steps), None, node.position)


def _order(node: Node, terms: TermReader) -> tuple[StepRef, StepRef]:
    numbers = [number(word, terms.scope.problems) for word in node.children]
    return StepRef(*numbers[:2]), StepRef(*numbers[2:])


def _nevers(node: Node, terms: TermReader) -> list[Never]:
    """One for each disjunct of its conditions."""
    problems = terms.scope.problems
    for clause in node.children:
        if clause.kind not in ("instance", "knows", "where"):
            remedy = "It has `instance`, `knows` and `where` clauses."
            problems.error(f"a never pattern has no `{clause.kind}`", clause.position, remedy)
    inner = read_clauses(node.children, terms)
    for instance in inner.pattern.processes:
        if any(isinstance(action, Choice | If) for action in instance.process):
            remedy = "Write a never pattern for each path, with `check` for its tests."
            problems.error("a never pattern has no choices", instance.position, remedy)
    processes = tuple(instance.process for instance in inner.pattern.processes)
    found = []
    for atoms in disjuncts(Junction(True, tuple(inner.formulas)), node.position):
        for atom in atoms:
            if not isinstance(atom, Atom):
                remedy = "Give the wildcard the sort Honest or Dishonest."
                problems.error("a never pattern cannot test honesty", atom.position, remedy)
        conditions = tuple(atom.condition for atom in atoms if isinstance(atom, Atom))
        found.append(Never(processes, inner.pattern.known, conditions, node.position))
    return found
