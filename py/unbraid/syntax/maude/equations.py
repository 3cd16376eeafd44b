"""Reads each `eq` statement as a rule, or as one of Maude-NPA's definitions."""

from __future__ import annotations

from collections.abc import Mapping

from unbraid.model.terms import Var
from unbraid.syntax.maude.builtins import PROCESSES, STRANDS
from unbraid.syntax.maude.forms import FormParser
from unbraid.syntax.maude.grammar import Grammar
from unbraid.syntax.maude.macros import Rule
from unbraid.syntax.maude.modules import SPECIFICATION, Module, Statement
from unbraid.syntax.maude.nodes import Node, Symbol
from unbraid.syntax.maude.tokens import END, Problem, Tokens, Unsupported, quoted, suggestion

INTRUDER = "STRANDS-DOLEVYAO"
ROLE_STRANDS = "STRANDS-PROTOCOL"
ROLE_PROCESSES = "PROCESSES-PROTOCOL"

_ROLES = {INTRUDER: STRANDS, ROLE_STRANDS: STRANDS, ROLE_PROCESSES: PROCESSES}
_ATTACKS = {"ATTACK-STATE": STRANDS, "ATTACK-PROCESS": PROCESSES}
_GRAMMARS = ("EXTRA-GRAMMARS", "INITIAL-GRAMMARS", "GENERATED-GRAMMARS")
_ATTRIBUTES = ("nonexec", "variant", "owise", "otherwise", "label", "metadata", "print")
_ENDING = "Join strands with `&`, and end the definition with `[nonexec] .`"


class Equations:
    """The `rules`, and the body and place of each definition of `roles` and of `attacks`."""

    def __init__(self, tokens: Tokens, grammar: Grammar) -> None:
        self._tokens, self._grammar = tokens, grammar
        self.rules: list[Rule] = []
        self.roles: dict[str, tuple[Node, int]] = {}
        self.attacks: dict[str, tuple[Node | Unsupported, int]] = {}

    def read(self, module: Module, variables: Mapping[str, Var | Problem]) -> None:
        words = self._tokens.words
        statements = [statement for statement in module.statements if statement.keyword == "eq"]
        ignored = set(_GRAMMARS)
        if any(words[statement.start] == ROLE_PROCESSES for statement in statements):
            ignored.add(ROLE_STRANDS)
        for statement in statements:
            with self._tokens.reporting():
                start, end, attributes = self._strip(statement)
                parser = FormParser(self._tokens, self._grammar, variables, start, end)
                if words[start] in ignored:
                    continue
                if words[start] in _ROLES:
                    self._role_definition(parser)
                elif words[start] in _ATTACKS:
                    self._attack_definition(parser)
                else:
                    self._rule(parser, attributes, module.layer)

    def _strip(self, statement: Statement) -> tuple[int, int, frozenset[str]]:
        """The range of the equation without its label and attributes, and those attributes."""
        words, partner = self._tokens.words, self._tokens.partner
        _, start, end = statement
        if words[start] == "[" and words[start + 2 : start + 4] == ["]", ":"]:
            start += 4
        opener = next((at for at in range(end - 1, start, -1) if partner.get(at) == end - 1), 0)
        if words[end - 1] != "]" or not opener or words[opener + 1] not in _ATTRIBUTES:
            return start, end, frozenset()
        given = range(opener + 1, end - 1)
        names = {words[at] for at in given if words[at - 1] not in ("label", "metadata")}
        return start, opener, frozenset(names | {"owise"} if "otherwise" in names else names)

    def _role_definition(self, parser: FormParser) -> None:
        at, name = parser.at, parser.peek()
        parser.at += 1
        parser.expect("=")
        body = parser.of_kind(_ROLES[name])
        parser.expect(END, _ENDING)
        if name in self.roles:
            self._repeated(name, at, self.roles[name][1])
        else:
            self.roles[name] = body, at

    def _attack_definition(self, parser: FormParser) -> None:
        at, name = parser.at, parser.peek()
        remedy = f"Write `eq {name}(0) = ...`."
        parser.at += 1
        parser.expect("(", remedy)
        number = parser.peek()
        if not (number.isascii() and number.isdecimal()):
            raise parser.unexpected("the number of the attack", remedy)
        parser.at += 1
        parser.expect(")", remedy)
        parser.expect("=")
        body: Node | Unsupported
        try:
            body = parser.attack(_ATTACKS[name])
            parser.expect(END, _ENDING)
        except Unsupported as unsupported:
            body = unsupported
        if number in self.attacks:
            self._repeated(f"goal {number}", at, self.attacks[number][1])
        else:
            self.attacks[number] = body, at

    def _repeated(self, what: str, at: int, first: int) -> None:
        line = self._tokens.position(first).line
        message = f"{what} is defined again; the definition on line {line} is used"
        self._tokens.warn(at, message, "Remove or renumber one of them.")

    def _rule(self, parser: FormParser, attributes: frozenset[str], layer: str) -> None:
        at, name = parser.at, parser.peek()
        if (
            layer == SPECIFICATION
            and name.isupper()
            and "-" in name
            and not parser.starts_term(name)
        ):
            remedy = suggestion(
                name, [*_ROLES, *_ATTACKS, *_GRAMMARS], "Declare a macro with `op`."
            )
            raise Problem(at, f"{quoted(name)} is not a definition that is supported", remedy)
        left = parser.readings(("=",))[0]
        parser.expect("=", "Write `eq LEFT = RIGHT .`")
        right = parser.of_kind(left.kind)
        parser.expect(END, "End the equation with ` .`")
        if not isinstance(left.head, Symbol):
            remedy = "Equations rewrite from left to right: swap the sides."
            raise Problem(at, "the left side of this equation is a variable", remedy)
        bound = set()
        for node in left.walk():
            if isinstance(node.head, str):
                message = f"a macro that takes a {node.kind} apart is not supported"
                raise Problem(node.at, message, "Use a variable for the whole argument.")
            bound.add(node.head)
        for node in right.walk():
            if isinstance(node.head, Var) and node.head not in bound:
                message = f"{quoted(node.head.name)} is not on the left side of this equation"
                raise Problem(node.at, message, "Make it an argument, or swap the sides.")
        self.rules.append(Rule(left.head, left, right, attributes, layer, at))
