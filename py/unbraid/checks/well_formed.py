"""The paper's `wf`.

Its definition copies the prefix into both branches of each choice. The same conditions are tested
here in one forwards pass, which keeps `shVar` of the prefix and the rest of its `Var`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from unbraid.model.diagnostics import Diagnostic
from unbraid.model.processes import Action, Choice, Guard, If, Process, Role, terms_of
from unbraid.model.terms import Var, variables

_BRANCHES = {Choice: ("first", "second"), If: ("`then`", "`else`")}


class _Gap(NamedTuple):
    """The branch, 0 or 1, that lacks a variable."""

    choice: Choice | If
    branch: int

    def __str__(self) -> str:
        name = "`if`" if isinstance(self.choice, If) else "choice"
        line = f" on line {self.choice.position.line}" if self.choice.position else ""
        return f"the {_BRANCHES[type(self.choice)][self.branch]} branch of the {name}{line}"


# The variables of a process. Those outside its `shVar` have a branch that lacks them.
_Seen = dict[Var, _Gap | None]


def wf(role: Role) -> bool:
    return not any(wf_violations(role))


def wf_violations(role: Role) -> Iterator[Diagnostic]:
    """Each condition of `wf` that fails. A role's `chosen` variables count as shared."""
    for test in () if role.chosen else _opening_tests(role.process):
        # A variable in the test is reported by itself.
        if set(variables(*terms_of(test))) <= set(role.fresh):
            yield _violation(role, test, "it starts with an `if`", "Keep the branch that is taken.")
    yield from _walk(role, role.process, [dict.fromkeys(role.chosen), {}])


def _opening_tests(process: Process) -> Iterator[If]:
    for action in process[:1]:
        if isinstance(action, If):
            yield action
        elif isinstance(action, Choice):
            yield from _opening_tests(action.first)
            yield from _opening_tests(action.second)


def _walk(role: Role, process: Process, scopes: list[_Seen]) -> Iterator[Diagnostic]:
    """`scopes` has what the enclosing processes have seen, and last what this one has."""
    seen = scopes[-1]
    for action in process:
        for var in variables(*terms_of(action)):
            found = next((scope for scope in reversed(scopes) if var in scope), None)
            if found is None and isinstance(action, If | Guard) and var not in role.fresh:
                yield _violation(
                    role,
                    action,
                    f"{var.name} is tested before any message has given it a value",
                    f"Send or receive {var.name} first. Otherwise it is chosen freely before the "
                    f"test, which a .braid file states with `any {var.name}: {var.sort}`.",
                )
            elif found and found[var]:
                yield _violation(
                    role,
                    action,
                    f"{var.name} is used here, but {found[var]} lacks it",
                    f"Mention {var.name} in both branches, or move this step into the branch "
                    "that has it.",
                )
            seen[var] = None
        if isinstance(action, Choice | If):
            yield from _empty_branches(role, action)
            branches: tuple[_Seen, _Seen] = {}, {}
            yield from _walk(role, action.first, [*scopes, branches[0]])
            yield from _walk(role, action.second, [*scopes, branches[1]])
            _join(action, branches, scopes)


def _join(choice: Choice | If, branches: tuple[_Seen, _Seen], scopes: list[_Seen]) -> None:
    for var in branches[0] | branches[1]:
        if all(scope.get(var, True) for scope in scopes):
            first, second = (seen.get(var, _Gap(choice, n)) for n, seen in enumerate(branches))
            scopes[-1][var] = first or second


def _empty_branches(role: Role, choice: Choice | If) -> Iterator[Diagnostic]:
    if not choice.first and not choice.second:
        yield _violation(role, choice, "both branches are empty", "Remove the choice.")
    elif not choice.first and isinstance(choice, If):
        remedy = "Negate the condition and swap the branches."
        yield _violation(role, choice, "the `then` branch is empty", remedy)


def _violation(role: Role, action: Action, problem: str, remedy: str) -> Diagnostic:
    message = f"role {role.name} is not well-formed: {problem}"
    return Diagnostic("error", message, action.position or role.position, remedy)
