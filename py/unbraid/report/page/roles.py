"""Each role as a tree of choices, with the path that an instance took lit."""

from __future__ import annotations

from collections.abc import Mapping

from unbraid.model.processes import (
    Action,
    Choice,
    Guard,
    HandOver,
    If,
    Process,
    Send,
    actions,
    terms_of,
)
from unbraid.model.protocol import Protocol
from unbraid.report.markup import Markup, element, join
from unbraid.report.names import Names
from unbraid.report.paths import Address, options
from unbraid.report.story import Lane


def legend(names: Names) -> Markup:
    if not names.legend:
        return Markup()
    entries = (
        join([element("dt", name), element("dd", text)]) for name, text in names.legend.items()
    )
    return element("dl", *entries, class_="legend")


class RoleTrees:
    """Draws the roles of one protocol, which share their short names."""

    def __init__(self, protocol: Protocol) -> None:
        self._roles = {role.name: role for role in protocol.roles}
        written = (terms_of(action) for role in protocol.roles for action in actions(role.process))
        self._names = Names(protocol, written, prefix="M")

    def all(self) -> Markup:
        honest = (role for role in self._roles.values() if not role.intruder)
        return self._cards([self._card(role.name, role.process, {}) for role in honest])

    def taken(self, lanes: tuple[Lane, ...]) -> Markup:
        """A tree for each session. A lit action carries the index of the step that shows it."""
        cards = []
        for lane in lanes:
            if lane.instance and lane.path:
                lit = {visit.address: step for visit, step in lane.path}
                lit |= {(*v.address, v.branch): step for v, step in lane.path if v.branch}
                cards.append(self._card(lane.name, self._roles[lane.instance.role].process, lit))
        return self._cards(cards)

    def intruder_rules(self) -> Markup:
        rules = (role for role in self._roles.values() if role.intruder)
        trees = (element("li", element("i", r.name), self._tree(r.process, (), {})) for r in rules)
        return element("ul", *trees, class_="rules")

    def _cards(self, cards: list[Markup]) -> Markup:
        names = legend(self._names)
        if names:
            names = element("details", element("summary", "Short names in the roles"), names)
        return join([element("div", *cards, class_="roles"), names])

    def _card(self, title: str, process: Process, lit: Mapping[Address, int]) -> Markup:
        tree = self._tree(process, (), lit)
        return element("div", element("h4", title), tree, class_="card run" if lit else "card")

    def _tree(self, process: Process, prefix: Address, lit: Mapping[Address, int]) -> Markup:
        items = (self._item(action, (*prefix, n), lit) for n, action in enumerate(process))
        return element("ul", *items, class_="tree")

    def _item(self, action: Action, address: Address, lit: Mapping[Address, int]) -> Markup:
        branches = []
        if isinstance(action, Choice):
            label = join([element("b", "choose")])
            found = enumerate(options(action, address), 1)
            branches = [(f"branch {n}", prefix, process) for n, (prefix, process) in found]
        elif isinstance(action, Guard | If):
            word = "if " if isinstance(action, If) else "check "
            label = join([element("b", word), self._names.say((action.condition,))])
            if isinstance(action, If):
                branches = [("then", (*address, 1), action.first)]
                branches += [("else", (*address, 2), action.second)]
        else:
            word = "send" if isinstance(action, Send) else "receive"
            word = action.direction if isinstance(action, HandOver) else word
            label = join([element("b", f"{word} "), self._names.spelt(action.term)])
        forks = (
            element(
                "div",
                element("span", element("b", name), data_lit=lit.get(prefix)),
                self._tree(process, prefix, lit),
                class_="fork",
            )
            for name, prefix, process in branches
        )
        return element("li", element("span", label, data_lit=lit.get(address)), *forks)
