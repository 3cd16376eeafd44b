"""Reads the steps of a role or of an attack pattern."""

from __future__ import annotations

from typing import Literal

from unbraid.model.diagnostics import Position
from unbraid.model.processes import HandOver, Receive, Send
from unbraid.model.signature import FRESH
from unbraid.syntax.braid.conditions import Atom, Honesty, decide, leaves, read_formula
from unbraid.syntax.braid.nodes import Node
from unbraid.syntax.braid.signatures import enum_above
from unbraid.syntax.braid.steps import Fork, Note, Step, Steps, every_step
from unbraid.syntax.braid.terms import Locals, TermReader
from unbraid.syntax.limits import NESTING


class ProcessReader:
    """`role` labels the hand-overs that have no `as`."""

    def __init__(self, terms: TermReader, role: str | None) -> None:
        self.terms = terms
        self.scope = terms.scope
        self.role = role
        #: The names in `any`.
        self.chosen: dict[str, None] = {}
        #: The names of the other sides of hand-overs.
        self.partners: list[Node] = []
        self._calling: list[str] = []
        self._depth = 0

    def process(self, node: Node, local: Locals) -> Steps:
        """`node` is a `choice`. Its `let` names end with it."""
        return self._choice(node, local)[0]

    def _choice(self, node: Node, local: Locals) -> tuple[Steps, Locals]:
        self._depth += len(node.children)
        NESTING.check(self._depth, node.position)
        steps, after = self._sequence(node.children[-1], local)
        for option in reversed(node.children[:-1]):
            steps, after = (
                (Fork(None, self._sequence(option, local)[0], steps, option.position),),
                local,
            )
        self._depth -= len(node.children)
        return steps, after

    def _sequence(self, node: Node, local: Locals) -> tuple[Steps, Locals]:
        steps: list[Step] = []
        for child in node.children:
            if child.kind == "block":
                inner, local = self._choice(child.children[0], local)
                steps += inner
            elif child.kind == "let":
                steps.append(note := self._let(child, local))
                local = {**local, note.name: note.value} if note.value else local
            else:
                steps += self._step(child, local)
        return tuple(steps), local

    def _step(self, node: Node, local: Locals) -> Steps:
        match node.kind:
            case "send" | "receive":
                action = Send if node.kind == "send" else Receive
                return (action(self.terms.message(node.children[0], local), node.position),)
            case "if" | "check":
                return self._test(node, local)
            case "fresh" | "any":
                return self._bind(node, local)
            case "mark":
                return (Note("mark", node.name.text),)
            case "do":
                return self._call(node, local)
            case "give":
                return (self._hand_over("give", node, local),)
            case "take":
                return (self._hand_over("take", node, local),)
        return ()

    def _test(self, node: Node, local: Locals) -> Steps:
        formula = read_formula(node.children[0], self.terms, local)
        atoms = leaves(formula)
        for atom in atoms:
            if isinstance(atom, Honesty):
                remedy = "Say it in the `where` clause of a goal."
                self._error("a process cannot test who is honest", atom.position, remedy)
        if node.kind == "check":
            return decide(formula, (), None, node.position)
        then, *rest = (self.process(branch, local) for branch in node.children[1:])
        otherwise = rest[0] if rest else ()
        self._check_layout(node)
        if isinstance(formula, Atom):
            return (Fork(formula.condition, then, otherwise, node.position),)
        copied = sum(1 for _ in every_step(then + otherwise)) * (len(atoms) - 1)
        self.scope.context.count_symbols(copied, node.position)
        return decide(formula, then, otherwise, node.position)

    def _check_layout(self, node: Node) -> None:
        """Finds a step that is indented as if the last branch had ended."""
        first, *later = node.children[-1].children[0].children
        for step in later:
            line, column = step.position.line, step.position.column
            if line > first.position.line and column <= _indent(node) < first.position.column - 1:
                message = (
                    f"this step is part of the last branch of the `if` on line {node.position.line}"
                )
                remedy = "Bracket the `if` to run the step after either branch, or else indent it."
                self.scope.problems.warn(message, step.position, remedy)
                return

    def _let(self, node: Node, local: Locals) -> Note:
        name = node.name
        value = self.terms.term(node.children[1], local)
        self.scope.lets.add(name.text)
        return Note("let", name.text, value if self._is_new(name, local) else None)

    def _bind(self, node: Node, local: Locals) -> Steps:
        """A sort also applies to the names before it that have none."""
        notes: list[Note] = []
        annotation = None
        for binder in reversed(node.children):
            annotation = binder.find("annotation") or annotation
            name = binder.name.text
            if not self._is_new(binder.name, local):
                continue
            word = binder._replace(children=(binder.name, annotation)) if annotation else binder
            sort = self.scope.variable(word).sort
            if node.kind == "any":
                self.chosen[name] = None
                continue
            self.scope.fresh.add(name)
            notes.insert(0, Note("fresh", name))
            if not self.scope.stated_sort(name):
                self.scope.write_sort(name, FRESH, binder.position)
            if sort and (enum := enum_above(self.scope.signature, sort)):
                message = f"{enum} is an enum, so it has no fresh values"
                self._error(message, binder.position, f"Choose one with `any {name}: {sort}`.")
        return tuple(notes)

    def _is_new(self, name: Node, local: Locals) -> bool:
        taken = (
            name.text in local
            or self.scope.context.is_declared(name)
            or name.text in self.scope.outer_names()
            or name.text == "_"
        )
        if taken:
            self._error(f"`{name.text}` already has a meaning", name.position, "Use another name.")
        return not taken

    def _call(self, node: Node, local: Locals) -> Steps:
        name, processes = node.name.text, self.scope.context.processes
        if name not in processes:
            remedy = f"Declare it with `process {name} = ...`."
            self.scope.problems.unknown("process", name, node.name.position, processes, remedy)
            return ()
        arguments = self.terms.arguments(processes[name], node, node.find("group"), local)
        if name in self._calling:
            remedy = "A process has no loops. Each role may run any number of times."
            self._error(f"process `{name}` is defined by itself", node.position, remedy)
            return ()
        self._calling.append(name)
        steps = self.process(processes[name].children[-1], {**local, **arguments})
        self._calling.pop()
        return steps

    def _hand_over(self, direction: Literal["give", "take"], node: Node, local: Locals) -> HandOver:
        own = tuple(label.text for label in node.inside("labels"))
        if not own:
            self.partners += node.inside("names")
            own = (self.role or "",)
            if self.role is None:
                remedy = "End the step with `as ROLE`."
                self._error(
                    "a hand-over in a pattern must name its own role", node.position, remedy
                )
        others = tuple(name.text for name in node.inside("names"))
        parents, children = (own, others) if direction == "give" else (others, own)
        term = self.terms.message(node.all("term")[0], local)
        mode: Literal["1-1", "1-*"] = "1-*" if node.find("many") else "1-1"
        return HandOver(direction, parents, children, mode, term, node.position)

    def _error(self, message: str, position: Position, remedy: str) -> None:
        self.scope.problems.error(message, position, remedy)


def _indent(node: Node) -> int:
    """The column in which the node's line starts."""
    text = node.position.text
    return len(text) - len(text.lstrip()) + 1
