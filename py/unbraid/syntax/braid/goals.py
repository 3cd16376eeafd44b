"""Reads goals. `secret`, `agree` and `run` are short for attack patterns made from roles."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product
from math import prod

from unbraid.model.goals import AttackPattern, Goal, Verdict
from unbraid.model.processes import Process, actions, terms_of
from unbraid.model.terms import Term, substitute, subterms
from unbraid.syntax.braid.clauses import Clauses, check_new_variables, read_clauses
from unbraid.syntax.braid.conditions import Atom, Honesty, Junction, disjuncts, leaves
from unbraid.syntax.braid.context import Context
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.patterns import Witness, assemble
from unbraid.syntax.braid.roles import RoleText
from unbraid.syntax.braid.sessions import GoalScope, Session, running
from unbraid.syntax.braid.terms import TermReader
from unbraid.syntax.limits import PATHS

GOALS = ("secret", "agree", "run", "attack")


def read_goal(node: Node, roles: Mapping[str, RoleText], context: Context) -> Goal:
    readers = [_PatternReader(part, roles, context) for part in node.all("pattern") or [node]]
    patterns = tuple(pattern for reader in readers for pattern in reader.patterns())
    unsupported = next((reader.unsupported for reader in readers if reader.unsupported), None)
    wanted = Verdict.REACHABLE if node.kind == "run" else Verdict.UNREACHABLE
    return Goal(node.name.text, () if unsupported else patterns, wanted, unsupported, node.position)


class _PatternReader:
    """`node` is a `secret`, an `agree`, or one alternative of a `run` or an `attack`."""

    def __init__(self, node: Node, roles: Mapping[str, RoleText], context: Context) -> None:
        self.node = node
        self.roles = roles
        self.context = context
        self.problems = context.problems
        self.unsupported: str | None = None

    def patterns(self) -> Iterator[AttackPattern]:
        listed = self.node.find("sessions") or self.node
        sessions = self._sessions(listed.all("session"))
        if sessions is None:
            return
        partner = sessions.pop() if self.node.kind == "agree" else None
        self._check_labels(sessions)
        terms = TermReader(GoalScope(self.context, sessions))
        clauses, agreed = terms.scope.read(lambda: self._read(terms))
        check_new_variables(clauses, terms)
        clauses.formulas += self._shared(listed.inside("names"), sessions, terms)
        witnesses = self._witnesses(partner, agreed) if partner else []
        self.unsupported = self.unsupported or clauses.unsupported
        formula = Junction(True, tuple(clauses.formulas))
        cases = [[(session, case) for case in session.cases()] for session in sessions]
        options = disjuncts(formula, self.node.position)
        defined = [self._can_hold(leaf) for leaf in leaves(formula) if isinstance(leaf, Honesty)]
        if not all(defined):
            return
        count = prod(map(len, cases)) * len(options)
        PATHS.check(count, self.node.position)
        copied = [*(s.text.role.process for s in sessions), *(w.process for w in witnesses)]
        self.context.count_symbols(count * sum(map(_size, copied)), self.node.position)
        if self.problems.failed:
            witnesses = []  # Their terms may have no sorts.
        signature = replace(self.context.signature, operators=self.context.operators)
        for chosen, atoms in product(product(*cases), options):
            pattern = assemble(
                clauses.pattern, terms.scope.places, chosen, atoms, witnesses, signature
            )
            self._check_order(pattern)
            yield pattern

    def _read(self, terms: TermReader) -> tuple[Clauses, list[Term]]:
        clauses = read_clauses(self.node.children, terms)
        secrets = tuple(terms.message(term, {}) for term in self.node.all("term"))
        clauses.pattern = clauses.pattern._replace(known=secrets + clauses.pattern.known)
        return clauses, [terms.term(match.children[0], {}).term for match in self.node.all("match")]

    def _sessions(self, nodes: Sequence[Node]) -> list[Session] | None:
        unknown = [node.name for node in nodes if node.name.text not in self.roles]
        honest = [name for name, text in self.roles.items() if not text.role.intruder]
        for name in unknown:
            remedy = f"The roles are {', '.join(honest)}." if honest else "Declare it with `role`."
            self.problems.unknown("role", name.text, name.position, honest, remedy)
        if unknown:
            return None
        return [Session(node, self.roles[node.name.text], n) for n, node in enumerate(nodes)]

    def _check_labels(self, sessions: Sequence[Session]) -> None:
        labels: set[str] = set()
        for session in sessions:
            if session.label in labels:
                remedy = f"Name this instance, as in `{session.label} as other`."
                self.problems.error(
                    f"{session.label} is listed twice", session.node.position, remedy
                )
            labels.add(session.label)

    def _shared(
        self, names: Sequence[Node], sessions: Sequence[Session], terms: TermReader
    ) -> Iterator[Atom]:
        """The equations that `on` asks for."""
        for name in names:
            values = [s.refer(name.text) for s in sessions if name.text in s.text.names]
            if len(values) < 2:
                known = terms.scope.outer_names()
                remedy = self.problems.suggest(name.text, known) + "Or compare values in `where`."
                self.problems.error(
                    f"no two of these roles have {name.text}", name.position, remedy
                )
            for value in values[1:]:
                yield Atom(terms.condition(values[0], value, True, name.position), name.position)

    def _witnesses(self, partner: Session, agreed: Sequence[Term]) -> list[Witness]:
        terms = TermReader(GoalScope(self.context, [partner]))
        sides = [match.children[-1] for match in self.node.all("match")]
        theirs = terms.scope.read(lambda: [terms.term(side, {}).term for side in sides])
        for name, position in terms.scope.places.items():
            remedy = f"Role {partner.label} does not have it. `on X = Y` matches two names."
            self.problems.unknown("name", name, position, partner.text.names, remedy)
        found: dict[Witness, None] = {}
        cases = partner.cases(to_the_end=True)
        for case in cases:
            equations = tuple(
                zip(agreed, (substitute(t, case.values) for t in theirs), strict=True)
            )
            paths = list(islice(running(case), PATHS.maximum + 1))
            found |= {Witness(partner, path, equations): None for path in paths if path}
            if max(len(paths), len(found)) > PATHS.maximum:
                self.unsupported = (
                    f"the limit on {PATHS.name} is exceeded: {partner.label} has more than "
                    f"{PATHS.maximum:,} ways to these values (line {self.node.position.line})"
                )
                return []
        if cases and not found:
            message = f"{partner.label} sends nothing once it has these values, so it cannot agree"
            remedy = "Leave out the values that it receives last, or let it confirm them."
            self.problems.error(message, partner.node.position, remedy)
        return list(found)

    def _can_hold(self, honesty: Honesty) -> bool:
        below, sort = self.context.signature.below, honesty.typed.sort
        if honesty.sort not in below:
            self.problems.error("honesty is not defined", honesty.position, "Add `use names`.")
        elif sort and not below[sort] & below[honesty.sort]:
            message = f"a term of sort {sort} cannot be {honesty.sort.lower()}"
            self.problems.error(message, honesty.position, "Only agents are, whose sort is Name.")
        return honesty.sort in below

    def _check_order(self, pattern: AttackPattern) -> None:
        lengths = {n: len(instance.process) for n, instance in enumerate(pattern.processes, 1)}
        for node, pair in zip(self.node.all("order"), pattern.before, strict=True):
            for process, step in pair:
                if not 1 <= step <= lengths.get(process, 0):
                    message = f"the pattern has no instance {process} with a step {step}"
                    self.problems.error(message, node.position, "Both are counted from 1.")


def _size(process: Process) -> int:
    return sum(
        1 for action in actions(process) for term in terms_of(action) for _ in subterms(term)
    )
