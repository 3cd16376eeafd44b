"""The reader for Maude-NPA 3.1 specifications.

tokens -> modules -> declarations -> grammar -> terms, forms, equations -> macros -> roles, goals,
theory.
"""

from __future__ import annotations

import os

from unbraid.model.processes import Role, process_variables
from unbraid.model.protocol import Protocol
from unbraid.model.terms import Term, Var
from unbraid.syntax.maude.declarations import Declarations
from unbraid.syntax.maude.equations import INTRUDER, ROLE_PROCESSES, ROLE_STRANDS, Equations
from unbraid.syntax.maude.goals import build_goal
from unbraid.syntax.maude.grammar import Grammar
from unbraid.syntax.maude.modules import read_modules
from unbraid.syntax.maude.nodes import Node
from unbraid.syntax.maude.roles import RoleBuilder, named
from unbraid.syntax.maude.terms import TermParser
from unbraid.syntax.maude.theory import Theory
from unbraid.syntax.maude.tokens import END, Problem, Tokens


def read_maude(text: str, file: str) -> Protocol:
    """The protocol of a Maude-NPA file. Raises `SpecError`."""
    tokens = Tokens(text, file)
    try:
        return _read(tokens)
    except Problem as problem:
        raise tokens.failure(problem) from None


def parse_term(protocol: Protocol, text: str) -> Term:
    """A term over the protocol's operators. Its variables are `X:Sort`, or those of the roles."""
    tokens = Tokens(text, "<term>")
    known: dict[str, Var] = {}
    for role in sorted(protocol.roles, key=lambda role: role.intruder):
        known = {v.name: v for v in process_variables(role.process)} | known
    variables = {name: v for name, v in known.items() if name not in protocol.signature.operators}
    end = len(tokens.words) - 1
    try:
        tokens.pair_brackets(0, end)
        parser = TermParser(tokens, Grammar(protocol.signature), variables, 0, end)
        node = parser.readings()[0]
        parser.expect(END)
        return node.term()
    except Problem as problem:
        raise tokens.failure(problem) from None


def _read(tokens: Tokens) -> Protocol:
    modules = read_modules(tokens)
    tokens.checkpoint()
    declarations = Declarations(tokens, modules)
    tokens.checkpoint()
    grammar = Grammar(declarations.signature())
    equations = Equations(tokens, grammar)
    for module, variables in zip(modules, declarations.variables, strict=True):
        equations.read(module, variables)
    complete = not tokens.has_errors()

    theory = Theory(declarations, grammar, equations.rules)
    builder = RoleBuilder(tokens, grammar.signature)
    roles: list[Role] = []
    goals = []
    for name in (ROLE_PROCESSES if ROLE_PROCESSES in equations.roles else ROLE_STRANDS, INTRUDER):
        with tokens.reporting():
            if name in equations.roles:
                body = theory.macros.expand(equations.roles[name][0])
                roles += builder.roles(body, intruder=name == INTRUDER)
            elif complete:
                remedy = f"Add `eq {name} = ... [nonexec] .`, with `empty` for no strands."
                raise Problem(modules[-1].at, f"{name} is not defined", remedy)
    for name, (attack, at) in equations.attacks.items():
        with tokens.reporting():
            expanded = theory.macros.expand(attack) if isinstance(attack, Node) else attack
            goals.append(build_goal(builder, name, expanded, at))
    signature, rules = theory.finish(builder)
    warnings = tokens.checkpoint()
    stem = os.path.splitext(os.path.basename(tokens.file))[0].strip("<>")
    return Protocol(
        stem, tokens.file, "maude", signature, rules, named(roles), tuple(goals), warnings
    )
