"""What a proof rests on, and what to try when there is no verdict."""

from __future__ import annotations

from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult
from unbraid.report.markup import Markup, element
from unbraid.report.notation import show_term
from unbraid.report.page.roles import RoleTrees
from unbraid.report.wording import cost, count


def proof_view(protocol: Protocol, result: GoalResult, trees: RoleTrees) -> Markup:
    goals = (goal for goal in protocol.goals if goal.name == result.goal)
    nevers = sum(len(pattern.never) for goal in goals for pattern in goal.patterns)
    rules = sum(role.intruder for role in protocol.roles)
    laws = _laws(protocol)
    assumptions = [
        element("li", "Fresh values cannot be guessed, and each session follows its role."),
        _folded(
            "The intruder controls the network, knows every public term, invents values, "
            f"and otherwise has only {count(rules, 'rule')}.",
            trees.intruder_rules(),
        ),
        _folded(
            f"No terms are equal unless the specification says so, in {count(len(laws), 'law')}.",
            element("ul", *(element("li", law) for law in laws), class_="laws"),
        ),
    ]
    if nevers:
        excluded = f"Runs that match the goal's {count(nevers, 'never pattern')} do not count."
        assumptions.append(element("li", excluded))
    return element(
        "div",
        element("p", f"No run of any length reaches this goal. The search ended: {cost(result)}."),
        element("h4", "Assumptions"),
        element("ul", *assumptions),
        class_="card",
    )


def _folded(summary: str, details: Markup) -> Markup:
    return element("li", element("details", element("summary", summary), details))


def _laws(protocol: Protocol) -> list[str]:
    laws = [
        f"{show_term(equation.left, protocol)} = {show_term(equation.right, protocol)}"
        for equation in protocol.equations
    ]
    for operator in protocol.signature.operators.values():
        laws += [f"{operator.name} is associative"] * operator.assoc
        laws += [f"{operator.name} is commutative"] * operator.comm
        if operator.identity:
            laws.append(f"{operator.name} has identity {show_term(operator.identity, protocol)}")
    return laws


def next_steps(result: GoalResult) -> Markup:
    reason, advice = result.reason or "", []
    if "time" in reason:
        advice.append("Allow more time with --timeout.")
    if "memory" in reason:
        advice.append("Allow more memory with --memory.")
    if not advice:
        advice.append("Change what the reason names; `unbraid check` reports it with its line.")
    if result.growing:
        advice.append(
            "Look at the roles and terms on which the search kept growing. A narrower sort for a "
            "received variable, or a distinct tag in each message, often makes it end."
        )
    if result.states:
        advice.append("Ask less: name the principals in the goal, or try one branch at a time.")
    covered = f"No verdict after {cost(result)}."
    if result.sessions is not None:
        covered += f" There is no attack with up to {count(result.sessions, 'session')}."
    return element(
        "div",
        element("p", covered),
        element("h4", "What to try next"),
        element("ul", *(element("li", line) for line in advice)),
        class_="card",
    )
