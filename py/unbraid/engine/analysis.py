"""One goal, from the checks before its search to the question whether its proof is empty."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from unbraid.engine import bridge, runtime
from unbraid.engine.bridge import Limits
from unbraid.engine.errors import RequestFault, Stopped
from unbraid.engine.explanations import Explainer, ShowTerm, covered, unsupported
from unbraid.engine.traces import trace_from
from unbraid.engine.wire import Struct, struct
from unbraid.model.diagnostics import Diagnostic
from unbraid.model.goals import Goal, Verdict
from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult, Progress

AREA = "analysis"

# Where only an attack could come of it, a search gets this share of the timeout, or these seconds.
_SHARE_WITHOUT_PROOF, _SECONDS_WITHOUT_PROOF = 0.1, 5.0
_POST_MORTEM_SECONDS = 0.2
_SELF_EXCLUDING = "a never pattern matches the goal's own pattern, so it excludes every run"
_UNDECIDED_VACUITY = "it was not settled whether the goal's processes can run at all"


class Settings(NamedTuple):
    """`timeout` is in seconds and `memory` in megabytes, both for each goal."""

    timeout: float
    memory: int
    without: tuple[str, ...] = ()
    max_states: int | None = None
    max_sessions: int | None = None

    def limit(self, stop: Stopped) -> str:
        if stop.limit == "time":
            return f"the timeout of {self.timeout:g} s"
        return f"the memory limit of {self.memory} MB"


class Job(NamedTuple):
    """All that a worker needs. `show` writes a term in the user's notation."""

    protocol: Protocol
    goal: Goal
    settings: Settings
    show: ShowTerm


class News(NamedTuple):
    """What is known of a goal so far."""

    warnings: tuple[Diagnostic, ...]
    progress: Progress | None = None


class Outcome(NamedTuple):
    result: GoalResult
    warnings: tuple[Diagnostic, ...] = ()


Listener: TypeAlias = Callable[[News], None]


def decide(job: Job, listener: Listener | None = None) -> Outcome:
    """Limits and faults give `unknown`. Only a Prolog that does not start raises an error."""
    runtime.wait_until_ready()
    with bridge.exclusive:
        return _Attempt(job, listener).outcome()


def diagnose(protocol: Protocol, settings: Settings, show: ShowTerm) -> list[Diagnostic]:
    """The problems that it takes the equations to see."""
    runtime.wait_until_ready()
    explainer, found = Explainer(protocol, show), []
    with bridge.exclusive:
        limits = Limits(time.monotonic() + settings.timeout, settings.memory)
        try:
            found += _theory_warnings(protocol, explainer, limits)
            for goal in protocol.goals:
                found += _misfit_warnings(protocol, goal, explainer, limits)
        except Stopped as stop:
            message = f"the checks that use the equations stopped at {settings.limit(stop)}"
            found.append(Diagnostic("warning", message))
    return found


def pruning_rules(protocol: Protocol) -> list[str]:
    """The names that `Settings.without` takes."""
    return list(bridge.call(protocol, AREA, "pruning_rules"))


def _theory_warnings(protocol: Protocol, explainer: Explainer, limits: Limits) -> list[Diagnostic]:
    problems = bridge.call(protocol, AREA, "theory_problems", limits)
    return [explainer.theory_warning(problem) for problem in problems]


def _misfit_warnings(
    protocol: Protocol, goal: Goal, explainer: Explainer, limits: Limits
) -> list[Diagnostic]:
    misfits = bridge.call(protocol, AREA, struct("misfits", goal.name), limits)
    return [explainer.misfit_warning(goal, *misfit.args) for misfit in misfits]


class _Attempt:
    """Holds the result so far, which stands when a limit cuts the next phase short."""

    def __init__(self, job: Job, listener: Listener | None) -> None:
        self._protocol, self._goal, self._settings = job.protocol, job.goal, job.settings
        self._explainer = Explainer(job.protocol, job.show)
        self._listener = listener
        self._started = time.monotonic()
        self._limits = Limits(self._started + job.settings.timeout, job.settings.memory)
        self._warnings: list[Diagnostic] = []
        self._result = GoalResult(job.goal.name, Verdict.UNKNOWN, job.goal.wanted)

    def outcome(self) -> Outcome:
        try:
            if self._goal.unsupported:
                self._update(reason=unsupported(self._goal))
            else:
                self._analyse()
        except RequestFault as fault:
            self._update(verdict=Verdict.UNKNOWN, reason=f"a fault in unbraid: {fault}", fault=True)
        self._update(seconds=time.monotonic() - self._started)
        return Outcome(self._result, tuple(self._warnings))

    def _analyse(self) -> None:
        phase = "checking the equations"
        try:
            problems = _theory_warnings(self._protocol, self._explainer, self._limits)
            self._warn(problems)
            phase = "matching the goal with the roles"
            self._warn(_misfit_warnings(self._protocol, self._goal, self._explainer, self._limits))
            nevers = bridge.call(
                self._protocol, AREA, struct("begin", self._goal.name), self._limits
            )
            self._note(*self._explainer.restrictions(self._goal, [never.args for never in nevers]))
        except Stopped as stop:
            self._update(reason=f"stopped at {self._settings.limit(stop)} while {phase}")
            return
        self._search(problems)
        if self._result.verdict == Verdict.UNREACHABLE:
            self._ask_whether_empty()

    def _search(self, problems: list[Diagnostic]) -> None:
        settings, limits = self._settings, self._limits
        if problems:
            seconds = max(settings.timeout * _SHARE_WITHOUT_PROOF, _SECONDS_WITHOUT_PROOF)
            limits = limits._replace(deadline=self._started + min(seconds, settings.timeout))
        bounds = {"max_states": settings.max_states, "max_sessions": settings.max_sessions}
        options = [struct(name, bound) for name, bound in bounds.items() if bound is not None]
        options.append(struct("without", settings.without))
        try:
            reply = self._call(struct("search", self._goal.name, options), limits, self._searching)
        except Stopped as stop:
            self._count(unfinished=True)
            self._give_up(f"stopped at {settings.limit(stop)}", problems)
            return
        self._count(unfinished=reply != "proof" and reply.name == "unknown")
        if reply == "proof":
            self._update(verdict=Verdict.UNREACHABLE, sessions=None)
        elif reply.name == "attack":
            trace = trace_from(self._protocol, reply.args[1], self._goal)
            self._update(verdict=Verdict.REACHABLE, trace=trace)
        elif reply.name == "unknown":
            self._give_up(self._explainer.reason(reply.args[0]), problems)
        else:
            event, why = reply.args
            where = f" at event {event}" if event else ""
            raise RequestFault(f"the run that the search found fails its replay{where}: {why}")

    def _ask_whether_empty(self) -> None:
        request = struct("blocked", self._goal.name, [struct("without", self._settings.without)])
        try:
            reply = self._call(request, self._limits, lambda _: self._tell())
        except Stopped:
            reply = "undecided"
        if isinstance(reply, Struct):
            self._update(blocked=self._explainer.blocked(self._goal, *reply.args))
        elif reply == "excluded":
            self._update(blocked=_SELF_EXCLUDING)
        elif reply == "undecided":
            self._note(_UNDECIDED_VACUITY)

    def _call(self, request: Struct, limits: Limits, on_progress: Callable[[Any], None]) -> Any:
        return bridge.call(self._protocol, AREA, request, limits, on_progress=on_progress)

    def _count(self, unfinished: bool) -> None:
        """Where Prolog is stuck, the counts last heard stand."""
        if bridge.is_stuck():
            return
        limits = Limits(time.monotonic() + _POST_MORTEM_SECONDS if unfinished else None)
        request = "progress" if unfinished else "counts"
        try:
            self._record(bridge.call_as_is(self._protocol, AREA, request, limits))
        except Stopped:
            return

    def _record(self, progress: Struct) -> None:
        states, sessions, growing = progress.args
        self._update(
            states=states,
            sessions=None if sessions == "none" else sessions,
            growing=tuple(map(self._explainer.growth, growing)),
        )

    def _searching(self, progress: Struct) -> None:
        self._record(progress)
        self._tell()

    def _give_up(self, cause: str, problems: list[Diagnostic]) -> None:
        """Under a theory with problems the search may miss runs, so it clears no sessions."""
        if problems:
            reason = f"no run was found, and no proof is possible: {problems[0].message}"
            self._update(reason=reason, sessions=None)
        else:
            self._update(reason=f"{cause}; {covered(self._result)}")

    def _warn(self, warnings: Iterable[Diagnostic]) -> None:
        self._warnings += warnings
        if self._warnings and self._listener:
            self._listener(News(tuple(self._warnings)))

    def _tell(self) -> None:
        if self._listener:
            result, seconds = self._result, time.monotonic() - self._started
            progress = Progress(result.goal, seconds, result.states, result.sessions)
            self._listener(News(tuple(self._warnings), progress))

    def _note(self, *notes: str) -> None:
        self._update(notes=tuple(dict.fromkeys((*self._result.notes, *notes))))

    def _update(self, **fields: Any) -> None:
        self._result = self._result._replace(**fields)
