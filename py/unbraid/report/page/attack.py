"""An attack to step through. Every state is in the markup; the script only shows and hides."""

from __future__ import annotations

from unbraid.model.terms import Term
from unbraid.report.derivations import Derivation
from unbraid.report.markup import Markup, element, join
from unbraid.report.page.roles import RoleTrees, legend
from unbraid.report.story import Step, Story
from unbraid.report.svg import story_svg

_BUTTONS = {"first": "⇤ First", "back": "← Back", "next": "Next →", "last": "Last ⇥"}
_ORIGINS = {"public": "public", "made": "made up", "initial": "known from the start"}


def attack_view(story: Story, trees: RoleTrees) -> Markup:
    if not story.steps:
        return element("p", "The goal holds before any message is sent.")
    buttons = (element("button", text, data_move=move) for move, text in _BUTTONS.items())
    shown: set[Derivation] = set()
    panel = element(
        "aside",
        element("nav", *buttons, element("output", aria_live="polite")),
        element("p", "Click a step in the chart, or use the ← and → keys.", class_="faint hint"),
        *(_account(story, index, step, shown) for index, step in enumerate(story.steps)),
        element("h4", "What the intruder knows"),
        _knowledge(story),
    )
    chart = element("div", story_svg(story, legend=False), legend(story.names), class_="chart")
    paths = element("details", element("summary", "Paths taken"), trees.taken(story.lanes), open="")
    stage = element("div", chart, panel, class_="stage")
    return element("div", stage, paths, class_="attack", tabindex=0)


def _title(story: Story, step: Step) -> str:
    source, target = story.lanes[step.source].name, story.lanes[step.target].name
    return {
        "delivered": f"{source} sends to {target}",
        "sent": f"{source} sends",
        "forwarded": f"The intruder {step.tag.replace(' ', ' message ')} to {target}",
        "forged": f"The intruder forges a message for {target}",
        "private": f"{source} hands over to {target}",
        "branch": source,
        "secret": "In the end, the intruder",
    }[step.kind]


def _account(story: Story, index: int, step: Step, shown: set[Derivation]) -> Markup:
    number = f"{step.number}. " if step.number else ""
    parts = [element("h3", number, _title(story, step)), element("code", story.text(step))]
    if reasons := story.reasons(step):
        parts += [element("h4", "How"), element("ol", *(element("li", r) for r in reasons))]
    if roots := [_derivation(story, fact, shown) for fact in step.derivations if fact.premises]:
        tree = element("ul", *roots, class_="tree")
        parts.append(element("details", element("summary", "Rule by rule"), tree))
    return element("div", *parts, class_=f"account {step.kind}", data_only=index)


def _derivation(story: Story, fact: Derivation, shown: set[Derivation]) -> Markup:
    """A term above its premises. One that is used again is not derived again."""
    origin = _ORIGINS.get(fact.means, fact.rule)
    premises = Markup()
    if fact.means == "heard":
        origin = f"message {fact.message}"
    elif fact.premises and fact in shown:
        origin = "derived before"
    elif fact.premises:
        shown.add(fact)
        items = [_derivation(story, premise, shown) for premise in fact.premises]
        premises = element("ul", *items, class_="tree")
    return element("li", story.names.term(fact.term), " ", element("i", origin), premises)


def _knowledge(story: Story) -> Markup:
    """What it has heard or worked out, the latest first."""
    learnt: dict[Term, tuple[int, str]] = {}
    for index, step in enumerate(story.steps):
        for term in (term for deduction in step.deductions for term in deduction.terms):
            learnt.setdefault(term, (index, "derived"))
        if step.term and step.kind in ("sent", "delivered"):
            use = "" if step.learnt else ", not needed"
            learnt.setdefault(step.term, (index, f"message {step.number}{use}"))
    items = [
        element("li", story.names.term(term), " ", element("i", origin), data_from=index)
        for term, (index, origin) in reversed(learnt.items())
    ]
    public = element("li", element("i", "every public value"))
    return element("ul", join(items), public, class_="knowledge")
