"""Reads roles, and makes the intruder's rules for public functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unbraid.model.processes import Action, Guard, If, Receive, Role, Send, process_variables
from unbraid.model.signature import FRESH, MSG, PUBLIC
from unbraid.model.terms import App, Var, variables
from unbraid.syntax.braid.context import Context
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.processes import ProcessReader
from unbraid.syntax.braid.scope import Scope
from unbraid.syntax.braid.signatures import Ability, unused
from unbraid.syntax.braid.steps import Note, Steps, every_step, process_of, step_variables
from unbraid.syntax.braid.terms import TermReader
from unbraid.transform.variables import Kind, first_uses


class RoleText(NamedTuple):
    """A role, with what goals need in order to speak of it."""

    role: Role
    steps: Steps
    scope: Scope
    #: The `let` and `mark` steps, by kind and name.
    notes: dict[tuple[str, str], list[Note]]
    #: The names that its hand-overs give for their other side.
    partners: list[Node]

    @property
    def names(self) -> list[str]:
        return [*self.scope.places, *self.scope.lets]


def read_role(node: Node, context: Context) -> RoleText:
    scope = Scope(context)
    reader = ProcessReader(TermReader(scope), node.name.text)
    steps = scope.read(lambda: reader.process(node.children[1], {}))
    chosen = variables(*(scope.value(name).term for name in reader.chosen))
    process = process_of(steps)
    used = set(process_variables(process))
    fresh = tuple(var for var in owned(steps) if var in used)
    role = Role(node.name.text, process, fresh, node.kind == "intruder", node.position)
    role = role._replace(chosen=chosen + _tested_choices(role, scope))
    _check_choices(role, scope)
    _check_fresh(steps, scope)
    notes: dict[tuple[str, str], list[Note]] = {}
    for note in dict.fromkeys(step for step in every_step(steps) if isinstance(step, Note)):
        notes.setdefault((note.kind, note.name), []).append(note)
    return RoleText(role, steps, scope, notes, reader.partners)


def owned(steps: Steps) -> tuple[Var, ...]:
    """The Fresh variables that the steps declare."""
    notes = (s for s in every_step(steps) if isinstance(s, Note) and s.kind == "fresh")
    return tuple(dict.fromkeys(Var(note.name, FRESH) for note in notes))


def _tested_choices(role: Role, scope: Scope) -> tuple[Var, ...]:
    tested = (use.variable for use in first_uses(role) if isinstance(use.action, Guard | If))
    return tuple(dict.fromkeys(var for var in tested if var.name in scope.marked))


def _check_choices(role: Role, scope: Scope) -> None:
    """A choice variable is meant only where the text says so."""
    choices = set()
    for var, kind, action in first_uses(role):
        if kind is not Kind.CHOICE:
            continue
        name, position = var.name, scope.places[var.name]
        choices.add(name)
        if name in scope.marked or var in role.chosen:
            if var.sort == MSG and not scope.stated_sort(name):
                remedy = (
                    f"Write its sort, as in `{name}?: Name`. `{name}?: Msg` is any term at all."
                )
                scope.problems.error(f"choice variable {name} needs a sort", position, remedy)
        elif not isinstance(action, Guard | If):
            scope.problems.error(
                f"{name} is sent before it has a value, which would make it a choice variable",
                max(position, action.position or position),
                scope.problems.suggest(name, [*scope.places, *scope.lets])
                + f"Write `{name}?` for any value, or `fresh {name}: SORT` for a new one.",
            )
    for name, position in scope.marked.items():
        if name not in choices and name in scope.sorts:
            why = "is fresh" if name in scope.fresh else "gets its value from a message"
            scope.problems.error(f"{name} {why}, so it is not chosen", position, "Remove the `?`.")


def _check_fresh(steps: Steps, scope: Scope) -> None:
    declared: set[str] = set()
    for step in every_step(steps):
        if isinstance(step, Note):
            declared.update([step.name] * (step.kind == "fresh"))
            continue
        for var in step_variables(step):
            if var.name in scope.fresh and var.name not in declared:
                message = f"{var.name} is used before `fresh {var.name}`"
                remedy = "Move `fresh` up, or use another name for this value."
                scope.problems.error(message, step.position, remedy)


def ability_roles(
    abilities: Iterable[Ability], context: Context, taken: set[str]
) -> Iterator[Role]:
    """The intruder applies a public function to what it knows, and to fresh values of its own."""
    signature = context.signature
    for (key, rank), position in {(a.key, a.rank): a.position for a in abilities}.items():
        if signature.leq(rank.result, PUBLIC) or not signature.leq(rank.result, MSG):
            continue
        args = tuple(Var(f"X{n}", sort) for n, sort in enumerate(rank.args, 1))
        # It chooses data that are not messages, since it could never receive them.
        steps: list[Action] = [Receive(x, position) for x in args if signature.leq(x.sort, MSG)]
        steps.append(Send(App(key, args), position))
        operator = signature.operators[key]
        name = unused(operator.name, taken)
        taken.add(name)
        yield Role(name, tuple(steps), tuple(x for x in args if x.sort == FRESH), True, position)
