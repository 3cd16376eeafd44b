"""Turns expanded attack states and attack processes into goals."""

from __future__ import annotations

from collections import Counter

from unbraid.model.goals import AttackPattern, Goal, Never, PatternProcess, StepRef
from unbraid.model.processes import Condition, Process, process_variables
from unbraid.model.terms import Term, Var, variables
from unbraid.syntax.maude.builtins import STRANDS
from unbraid.syntax.maude.nodes import Node
from unbraid.syntax.maude.ownership import paths, settle_ownership
from unbraid.syntax.maude.roles import RoleBuilder, elements, misplaced
from unbraid.syntax.maude.tokens import Problem, Unsupported, quoted


def build_goal(builder: RoleBuilder, name: str, body: Node | Unsupported, at: int) -> Goal:
    position = builder.tokens.position(at)
    if isinstance(body, Node):
        try:
            patterns = tuple(_pattern(builder, state) for state in elements(body))
            return Goal(name, patterns, position=position)
        except Unsupported as unsupported:
            body = unsupported
    line = builder.tokens.position(body.at).line
    return Goal(name, (), unsupported=f"{body.construct} (line {line})", position=position)


def _pattern(builder: RoleBuilder, state: Node) -> AttackPattern:
    body, knowledge, exclusions = state.args
    processes = _strands(builder, body) if body.kind == STRANDS else _processes(builder, body)
    for variable, count in Counter(v for process in processes for v in process.fresh).items():
        if count > 1:
            builder.tokens.warn(
                state.at,
                f"two strands of this pattern own {quoted(variable.name)}, so no run can match it",
                "Give each strand, and each branch of a process, fresh variables of its own.",
            )
    facts = _facts(knowledge)

    def terms(*heads: str) -> tuple[Term, ...]:
        return tuple(builder.term(fact.args[0]) for fact in facts if fact.head in heads)

    pattern = AttackPattern(
        processes=tuple(processes),
        known=terms("inI"),
        unlearnt=terms("!inI", "secret"),
        conditions=tuple(builder.condition(fact) for fact in facts if fact.head == "!="),
        irreducible=terms("irr"),
        before=tuple(
            (_step(fact.args[0], processes), _step(fact.args[1], processes))
            for fact in facts
            if fact.head == "before"
        ),
        never=tuple(_never(builder, never) for never in elements(exclusions)),
    )
    return _keep_shared(pattern, state) if pattern.never else pattern


def _members(body: Node) -> list[Node]:
    """Strands or processes, without the variables that stand for the rest of a state."""
    members = elements(body) if body.kind == STRANDS else elements(body, "&")
    return [member for member in members if not isinstance(member.head, Var)]


def _facts(knowledge: Node) -> list[Node]:
    facts = [fact for fact in elements(knowledge) if not isinstance(fact.head, Var)]
    for fact in facts:
        if not isinstance(fact.head, str):
            raise misplaced(fact)
    return facts


def _strands(builder: RoleBuilder, body: Node) -> list[PatternProcess]:
    found = []
    for strand in _members(body):
        process, bar = builder.strand(strand, "pattern")
        position = builder.tokens.position(strand.at)
        found.append(PatternProcess(process[:bar], builder.fresh(strand), None, position))
    return found


def _processes(builder: RoleBuilder, body: Node) -> list[PatternProcess]:
    """Every branch of an attack process is required, as an instance of its own."""
    return [
        PatternProcess(*settle_ownership(path), None, builder.tokens.position(member.at))
        for member in _members(body)
        for path in paths(builder.process(member))
        if path
    ]


def _step(place: Node, processes: list[PatternProcess]) -> StepRef:
    step = int(str(place.head))
    for number, process in enumerate(processes, 1):
        if place.args[0].head in process.fresh:
            if not 1 <= step <= len(process.process):
                raise Unsupported(place.at, "`before` on a step that is not before its bar")
            return StepRef(number, step)
    raise Problem(
        place.args[0].at,
        "no strand of this pattern owns this value",
        "`InStrand` names a strand by one of the variables between its `::`.",
    )


def _never(builder: RoleBuilder, never: Node) -> Never:
    if never.head != "||":
        raise misplaced(never)
    body, knowledge = never.args
    processes: list[Process] = []
    for member in _members(body):
        if body.kind == STRANDS:
            processes.append(builder.strand(member, "never")[0])
        else:
            processes += filter(None, paths(builder.process(member)))
    known, conditions = [], []
    for fact in _facts(knowledge):
        if fact.head in ("inI", "!inI", "secret"):
            known.append(builder.term(fact.args[0]))
        elif fact.head == "!=":
            conditions.append(builder.condition(fact))
        elif fact.head != "inst":
            raise Unsupported(fact.at, f"`{fact.head}` in a never pattern")
    position = builder.tokens.position(never.at)
    return Never(tuple(processes), tuple(known), tuple(conditions), position)


def _keep_shared(pattern: AttackPattern, state: Node) -> AttackPattern:
    """Mentions the shared variables that stood only after a bar.

    They would otherwise become wildcards, and the never patterns would exclude too much.
    """
    written = {node.head for part in state.args[:2] for node in part.walk()}
    sides = [side for left, right, _ in pattern.conditions for side in (left, right)]
    kept = set(variables(*pattern.known, *pattern.unlearnt, *pattern.irreducible, *sides))
    for process in pattern.processes:
        kept.update(process.fresh, process_variables(process.process))
    mentioned: list[Var] = []
    for never in pattern.never:
        sides = [side for left, right, _ in never.conditions for side in (left, right)]
        mentioned += variables(*never.known, *sides)
        mentioned += process_variables(sum(never.processes, ()))
    lost = [v for v in dict.fromkeys(mentioned) if v in written and v not in kept]
    extra = tuple(Condition(v, v) for v in lost)
    return pattern._replace(conditions=pattern.conditions + extra)
