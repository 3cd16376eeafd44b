"""What an analysis finds. Every report is made from these types."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from unbraid.model.diagnostics import Diagnostic
from unbraid.model.goals import Verdict
from unbraid.model.processes import Condition
from unbraid.model.protocol import Protocol
from unbraid.model.terms import Term, Var

ActionName: TypeAlias = Literal["send", "receive", "choose", "test", "give", "take", "know"]
Bindings: TypeAlias = tuple[tuple[Var, Term], ...]


class Event(NamedTuple):
    """One transition, with the paper's label `(role, instance, step, action, branch)`.

    `choose` is `?`. `test` is a guard or an `if`, with the ground `condition` that held.
    `know` belongs to no instance: the intruder takes a public term or invents a value.
    A send is `learnt` under PA++ and not under PA+. A `take` names the `parent` that gave.
    """

    role: str
    instance: int
    step: int
    action: ActionName
    term: Term | None = None
    condition: Condition | None = None
    branch: int = 0
    intruder: bool = False
    learnt: bool = False
    parent: tuple[str, int] | None = None


class Instance(NamedTuple):
    """A session. `pattern` is the number, from 1, of the pattern process that it stands for.

    One that runs `as_written` fits no role.
    """

    role: str
    instance: int
    bindings: Bindings = ()
    intruder: bool = False
    pattern: int | None = None
    as_written: bool = False


class Trace(NamedTuple):
    """A ground run in normal form, and the values with which it meets the goal's n-th pattern."""

    events: tuple[Event, ...]
    instances: tuple[Instance, ...]
    alternative: int = 1
    bindings: Bindings = ()


class GoalResult(NamedTuple):
    """The verdict on one goal.

    `sessions` is the number of sessions up to which there is no attack, if any was cleared.
    `notes` stand beside the verdict. `blocked` says why a proof is empty, such as the first step of
    the pattern that never happens. `growing` names the roles and terms on which an unfinished
    search spent its states. With `fault`, the verdict is unknown through a fault of the tool.
    """

    goal: str
    verdict: Verdict
    wanted: Verdict = Verdict.UNREACHABLE
    reason: str | None = None
    seconds: float = 0.0
    states: int = 0
    sessions: int | None = None
    trace: Trace | None = None
    notes: tuple[str, ...] = ()
    blocked: str | None = None
    growing: tuple[str, ...] = ()
    fault: bool = False


@dataclass(frozen=True)
class Analysis:
    """The verdicts on the goals of one protocol, with every warning about it."""

    protocol: Protocol
    results: tuple[GoalResult, ...]
    warnings: tuple[Diagnostic, ...] = ()


class Replay(NamedTuple):
    """Whether a saved attack still runs, and if not, why and at which event, counted from 1.

    It is not `decided` where a limit or an unsupported goal kept it from being checked.
    """

    goal: str
    trace: Trace | None
    failure: str | None = None
    event: int | None = None
    decided: bool = True

    @property
    def runs(self) -> bool:
        return self.failure is None


class Progress(NamedTuple):
    """How far the search for a goal has come."""

    goal: str
    seconds: float
    states: int
    sessions: int | None
