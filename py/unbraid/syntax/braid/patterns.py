"""Assembles one attack pattern from the cases of its sessions and its clauses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from unbraid.model.goals import AttackPattern, Never, PatternProcess
from unbraid.model.processes import Condition, Process, map_terms, process_variables
from unbraid.model.signature import FRESH, Signature
from unbraid.model.sorts import least_sort
from unbraid.model.terms import Term, Var, substitute, variables
from unbraid.syntax.braid.conditions import Atom, Honesty
from unbraid.syntax.braid.sessions import Case, Session
from unbraid.syntax.braid.steps import process_of


class Witness(NamedTuple):
    """A partner's path up to its running point. Each equation has the partner's term second."""

    session: Session
    process: Process
    equations: tuple[tuple[Term, Term], ...]


class _Names:
    """Keeps the variables of different instances apart, with primes where their names meet."""

    def __init__(self, taken: Iterable[tuple[str, bool]] = ()) -> None:
        self.taken = set(taken)

    def new(self, var: Var) -> Var:
        # A fresh value and the variable that receives it elsewhere may share a name.
        name, fresh = var.name, var.sort == FRESH
        while (name, fresh) in self.taken:
            name += "'"
        self.taken.add((name, fresh))
        return Var(name, var.sort)

    def apart(self, process: Process, *terms: Term) -> dict[Var, Term]:
        return {var: self.new(var) for var in variables(*process_variables(process), *terms)}


def assemble(
    base: AttackPattern,
    own_names: Iterable[str],
    cases: Sequence[tuple[Session, Case]],
    atoms: Sequence[Atom | Honesty],
    witnesses: Sequence[Witness],
    signature: Signature,
) -> AttackPattern:
    """`base`, `atoms` and the first terms of the witnesses' equations hold placeholders."""
    names = _Names((name, fresh) for name in own_names for fresh in (False, True))
    values: dict[Var, Term] = {}
    instances = []
    for session, case in cases:
        process, role = process_of(case.steps), session.text.role
        renaming = names.apart(process)
        rename = partial(substitute, bindings=renaming)
        values |= {placeholder: rename(term) for placeholder, term in case.values.items()}
        fresh = variables(*(renaming[var] for var in role.fresh if var in renaming))
        instances.append(
            PatternProcess(map_terms(process, rename), fresh, role.name, session.node.position)
        )
    conditions = [atom.condition for atom in atoms if isinstance(atom, Atom)]
    narrowed: dict[Var, Term] = {}
    for atom in atoms:
        if isinstance(atom, Honesty):
            term = substitute(substitute(atom.typed.term, values), narrowed)
            if (
                isinstance(term, Var)
                and term.sort != atom.sort
                and signature.leq(atom.sort, term.sort)
            ):
                narrowed[term] = Var(term.name, atom.sort)
            elif not (isinstance(term, Var) and signature.leq(term.sort, atom.sort)):
                conditions.append(Condition(term, names.new(Var(atom.sort[0], atom.sort))))

    def final(term: Term) -> Term:
        return substitute(substitute(term, values), narrowed)

    pattern = _mapped(
        base._replace(processes=(*instances, *base.processes), conditions=tuple(conditions)), final
    )
    nevers = (_never(witness, final, _Names(names.taken), signature) for witness in witnesses)
    return pattern._replace(never=(*pattern.never, *nevers))


def _never(
    witness: Witness, final: Callable[[Term], Term], names: _Names, signature: Signature
) -> Never:
    """A variable of the partner is replaced by the value agreed on, where its sort allows."""
    bindings = names.apart(witness.process)
    replaced: set[Var] = set()
    open_equations = []
    for own, partners in witness.equations:
        value = final(own)
        sort = least_sort(signature, value)
        if (
            isinstance(partners, Var)
            and partners not in replaced
            and sort
            and signature.leq(sort, partners.sort)
        ):
            bindings[partners] = value
            replaced.add(partners)
        else:
            open_equations.append((value, partners))
    rename = partial(substitute, bindings=bindings)
    return Never(
        processes=(map_terms(witness.process, rename),),
        conditions=tuple(Condition(value, rename(term)) for value, term in open_equations),
        position=witness.session.node.position,
        role=witness.session.text.role.name,
    )


def _mapped(pattern: AttackPattern, change: Callable[[Term], Term]) -> AttackPattern:
    def never(old: Never) -> Never:
        return old._replace(
            processes=tuple(map_terms(process, change) for process in old.processes),
            known=tuple(map(change, old.known)),
            conditions=tuple(condition.map(change) for condition in old.conditions),
        )

    return pattern._replace(
        processes=tuple(
            p._replace(process=map_terms(p.process, change)) for p in pattern.processes
        ),
        known=tuple(map(change, pattern.known)),
        unlearnt=tuple(map(change, pattern.unlearnt)),
        conditions=tuple(condition.map(change) for condition in pattern.conditions),
        irreducible=tuple(map(change, pattern.irreducible)),
        never=tuple(map(never, pattern.never)),
    )
