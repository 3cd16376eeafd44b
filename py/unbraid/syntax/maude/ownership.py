"""Which fresh values a process owns: on each path, those it sends before it receives them."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, TypeAlias

from unbraid.model.processes import (
    Action,
    Choice,
    Guard,
    HandOver,
    If,
    Process,
    Send,
    actions,
    map_terms,
    process_variables,
    terms_of,
)
from unbraid.model.signature import FRESH
from unbraid.model.terms import Var, substitute, variables
from unbraid.syntax.limits import PATHS

_Use: TypeAlias = Literal["absent", "tested", "sent", "received"]


def paths(process: Process) -> list[Process]:
    """The process once for each way through it, with each `if` turned into a guard."""
    branching = next((action for action in process if isinstance(action, Choice | If)), None)
    if branching is None:
        return [process]
    from unbraid.model.strands import Constraint
    from unbraid.transform import cstr_strands

    PATHS.check(cstr_strands.count_paths(process), branching.position)
    found: list[Process] = []
    for path in cstr_strands.paths(process):
        steps = (
            m if not isinstance(m, Constraint) else m.condition and Guard(m.condition) for m in path
        )
        found.append(tuple(step for step in steps if step))
    return found


def settle_ownership(process: Process) -> tuple[Process, tuple[Var, ...]]:
    """The process and the variables that it owns.

    A role owns a variable on all its paths or on none, so where they differ the paths that do not
    own it get another variable in its place.
    """
    names = {variable.name for variable in process_variables(process)}
    owned, separation = [], _Separation()
    for variable, uses in _uses(process).items():
        if "sent" in uses:
            owned.append(variable)
            if not uses <= {"sent", "absent"}:
                name = variable.name
                while name in names:
                    name += "'"
                names.add(name)
                process = separation.separate(process, variable, Var(name, FRESH))
    return process, tuple(owned)


def _uses(process: Process) -> dict[Var, set[_Use]]:
    """For each fresh variable, what the paths first do with it in a message."""
    uses: dict[Var, set[_Use]] = {}

    def follow(variable: Var, later: set[_Use]) -> None:
        earlier = uses.get(variable, {"absent"})
        uses[variable] = earlier & {"sent", "received"}
        if "absent" in earlier:
            uses[variable] |= later
        if "tested" in earlier:
            uses[variable] |= {"tested" if use == "absent" else use for use in later}

    for action in process:
        gives = isinstance(action, HandOver) and action.direction == "give"
        use: _Use = "sent" if gives or isinstance(action, Send) else "received"
        for variable in variables(*terms_of(action)):
            if variable.sort == FRESH:
                follow(variable, {"tested" if isinstance(action, Guard | If) else use})
        if isinstance(action, Choice | If):
            first, second = _uses(action.first), _uses(action.second)
            for variable in first | second:
                follow(variable, first.get(variable, {"absent"}) | second.get(variable, {"absent"}))
    return uses


class _Separation:
    """Renames variables on the paths that do not own them, and counts the paths that this adds."""

    def __init__(self) -> None:
        self._added = 0

    def separate(self, process: Process, variable: Var, unowned: Var) -> Process:
        mentions = [i for i, step in enumerate(process) if variable in process_variables((step,))]
        if not mentions:
            return process
        start, end = mentions[0], mentions[-1] + 1
        return process[:start] + self._part(process[start:end], variable, unowned) + process[end:]

    def _part(self, process: Process, variable: Var, unowned: Var) -> Process:
        """The same for a process whose first and last steps mention the variable."""
        uses = _uses(process)[variable]
        if "sent" not in uses:
            return map_terms(process, lambda term: substitute(term, {variable: unowned}))
        if uses <= {"sent", "absent"}:
            return process
        action, rest = process[0], process[1:]
        if isinstance(action, Choice | If) and variable not in variables(*terms_of(action)):
            self._count(1 + sum(isinstance(step, Choice | If) for step in actions(rest)), action)
            first = self.separate(action.first + rest, variable, unowned)
            second = self.separate(action.second + rest, variable, unowned)
            return (replace(action, first=first, second=second),)
        # A condition mentions the variable before the paths part, so they have to part earlier.
        branches = [self.separate(path, variable, unowned) for path in paths(process)]
        self._count(len(branches), action)
        return _any_of(branches, action)

    def _count(self, added: int, action: Action) -> None:
        self._added += added
        PATHS.check(self._added, action.position)


def _any_of(branches: list[Process], origin: Action) -> Process:
    if len(branches) == 1:
        return branches[0]
    half = len(branches) // 2
    first, second = _any_of(branches[:half], origin), _any_of(branches[half:], origin)
    return (Choice(first, second, origin.position),)
