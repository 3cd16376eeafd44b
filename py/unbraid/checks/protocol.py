"""The checks of a model that need no equations and no search, one function each."""

from __future__ import annotations

from collections.abc import Iterator

from unbraid.checks.choice_variables import choice_slips
from unbraid.checks.hand_overs import misplaced_hand_overs, unfed_hand_overs
from unbraid.checks.well_formed import wf_violations
from unbraid.model.diagnostics import Diagnostic
from unbraid.model.processes import Guard
from unbraid.model.protocol import Protocol
from unbraid.transform.variables import Kind, first_uses, is_input


def ill_formed_roles(protocol: Protocol) -> Iterator[Diagnostic]:
    """Maude-NPA does not enforce `wf`, so its files get a warning."""
    for role in protocol.roles:
        for problem in wf_violations(role):
            yield problem._replace(severity="warning") if protocol.language == "maude" else problem


def fresh_values_received(protocol: Protocol) -> Iterator[Diagnostic]:
    for role in protocol.roles:
        for var, kind, action in first_uses(role):
            if kind is Kind.FRESH and is_input(action):
                yield Diagnostic(
                    "warning",
                    f"role {role.name} waits for its fresh value {var.name} before it has sent it",
                    action.position,
                    "Nobody else can make that value. Send it first, or do not declare it fresh.",
                )


def never_ending_in_receive(protocol: Protocol) -> Iterator[Diagnostic]:
    for goal in protocol.goals:
        for never in (never for pattern in goal.patterns for never in pattern.never):
            for process in never.processes:
                last = next((a for a in reversed(process) if not isinstance(a, Guard)), None)
                if last and is_input(last):
                    yield Diagnostic(
                        "warning",
                        f"a never pattern of goal {goal.name} ends in a receive, "
                        "and a run can stop before it",
                        last.position or never.position or goal.position,
                        "End the never pattern with its last send.",
                    )


CHECKS = (
    ill_formed_roles,
    choice_slips,
    fresh_values_received,
    misplaced_hand_overs,
    unfed_hand_overs,
    never_ending_in_receive,
)


def check_protocol(protocol: Protocol) -> tuple[Diagnostic, ...]:
    """Every problem that the checks find, once each."""
    return tuple(dict.fromkeys(problem for check in CHECKS for problem in check(protocol)))
