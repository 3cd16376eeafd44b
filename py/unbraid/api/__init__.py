"""The public functions. The command line is built on them.

Each imports the layers that it needs when it is called, so that a command pays only for its own.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from unbraid.checks.protocol import check_protocol
from unbraid.defaults import DEFAULT_MEMORY, DEFAULT_TIMEOUT, LEAST_MEMORY
from unbraid.model.diagnostics import Diagnostic, SpecError
from unbraid.model.goals import Goal
from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, GoalResult, Progress, Replay
from unbraid.syntax.reader import read_file, read_text

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from unbraid.api.reports import Report
    from unbraid.model.strands import Strand


def load(path: str | os.PathLike[str]) -> Protocol:
    """Reads a `.braid` or `.maude` file, or standard input for `-`. Raises `SpecError`."""
    return _checked(read_file(path))


def loads(
    text: str, *, file: str = "<text>", language: Literal["braid", "maude"] | None = None
) -> Protocol:
    """Reads a specification from a string. Raises `SpecError`."""
    return _checked(read_text(text, file, language))


def check(protocol: Protocol, *, timeout: float = DEFAULT_TIMEOUT) -> tuple[Diagnostic, ...]:
    """Every warning that needs no search: those of `load`, and those that use the equations."""
    from unbraid.engine.analysis import Settings, diagnose
    from unbraid.report.notation import show_term

    unsupported = [
        Diagnostic(
            "warning", f"goal {goal.name} is not analysed: {goal.unsupported}", goal.position
        )
        for goal in protocol.goals
        if goal.unsupported
    ]
    found = diagnose(protocol, Settings(timeout, DEFAULT_MEMORY), show_term)
    return tuple(dict.fromkeys((*protocol.warnings, *unsupported, *found)))


def strands(protocol: Protocol, *, intruder: bool = False) -> Iterator[Strand]:
    """The paper's `toCstrSS`: a constrained strand for each path of each role, made lazily."""
    from unbraid.transform.cstr_strands import to_cstr_ss

    return to_cstr_ss(role for role in protocol.roles if intruder or not role.intruder)


def analyze(
    protocol: Protocol,
    goals: str | Iterable[str] | None = None,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    memory: int = DEFAULT_MEMORY,
    jobs: int | None = 1,
    executor: Executor | None = None,
    without: Iterable[str] = (),
    max_states: int | None = None,
    max_sessions: int | None = None,
    on_result: Callable[[Protocol, GoalResult], None] | None = None,
    on_warning: Callable[[Protocol, Diagnostic], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Report:
    """Decides the named goals, or all. The options are those of `analyze_all`."""
    (report,) = analyze_all(
        [protocol],
        goals,
        timeout=timeout,
        memory=memory,
        jobs=jobs,
        executor=executor,
        without=without,
        max_states=max_states,
        max_sessions=max_sessions,
        on_result=on_result,
        on_warning=on_warning,
        on_progress=on_progress,
    )
    return report


def analyze_all(
    protocols: Iterable[Protocol],
    goals: str | Iterable[str] | None = None,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    memory: int = DEFAULT_MEMORY,
    jobs: int | None = 1,
    executor: Executor | None = None,
    without: Iterable[str] = (),
    max_states: int | None = None,
    max_sessions: int | None = None,
    on_result: Callable[[Protocol, GoalResult], None] | None = None,
    on_warning: Callable[[Protocol, Diagnostic], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> tuple[Report, ...]:
    """Decides goals of several protocols, and gives a report for each protocol.

    `timeout` (seconds) and `memory` (megabytes) hold for each goal. `jobs` is the number of worker
    processes, and `None` starts them when they pay; an `executor` runs the goals instead.
    `without` names pruning rules to switch off. The callbacks run on the caller's thread, in the
    order of the goals.
    """
    from unbraid.api.collector import Collector
    from unbraid.engine.analysis import Job, Settings, pruning_rules
    from unbraid.engine.batch import Batch
    from unbraid.report.notation import show_term

    if not timeout > 0 or memory < LEAST_MEMORY or (jobs is not None and jobs < 1):
        raise ValueError(f"need timeout > 0, memory >= {LEAST_MEMORY} and jobs >= 1")
    protocols = tuple(protocols)
    settings = Settings(timeout, memory, tuple(without), max_states, max_sessions)
    work = [Job(p, goal, settings, show_term) for p, goal in select_goals(protocols, goals)]
    if settings.without and work:
        rules = pruning_rules(protocols[0])
        if not set(settings.without) <= set(rules):
            raise ValueError(f"`without` takes these names: {', '.join(rules)}")
    collector = Collector(protocols, on_result, on_warning, on_progress)
    return collector.run(work, Batch(work, jobs, executor, collector.hear))


def select_goals(
    protocols: Sequence[Protocol], names: str | Iterable[str] | None = None
) -> list[tuple[Protocol, Goal]]:
    """The goals with these names, or all. Raises `SpecError` for a name that no protocol has."""
    if names is None:
        return [(protocol, goal) for protocol in protocols for goal in protocol.goals]
    wanted = dict.fromkeys([names] if isinstance(names, str) else map(str, names))
    known = list(dict.fromkeys(goal.name for protocol in protocols for goal in protocol.goals))
    if unknown := [name for name in wanted if name not in known]:
        raise SpecError(_no_such_goal(name, protocols, known) for name in unknown)
    return [(p, g) for p in protocols for name in wanted for g in p.goals if g.name == name]


def replay(
    protocol: Protocol,
    results: Analysis | GoalResult | Mapping[str, Any] | str | os.PathLike[str],
    *,
    timeout: float = DEFAULT_TIMEOUT,
) -> tuple[Replay, ...]:
    """Checks attacks against the protocol, without a search.

    `results` comes from `analyze`, or is the JSON of `analyze --json`, parsed or as a path.
    """
    from unbraid.api.saved import saved_attacks
    from unbraid.engine.analysis import Settings
    from unbraid.engine.rechecking import recheck

    settings = Settings(timeout, DEFAULT_MEMORY)
    return tuple(
        recheck(protocol, saved.goal, saved.trace, settings) if saved.trace else saved
        for saved in saved_attacks(protocol, results)
    )


def _checked(protocol: Protocol) -> Protocol:
    diagnostics = (*protocol.warnings, *check_protocol(protocol))
    if any(diagnostic.severity == "error" for diagnostic in diagnostics):
        raise SpecError(diagnostics)
    return replace(protocol, warnings=diagnostics)


def _no_such_goal(name: str, protocols: Sequence[Protocol], known: list[str]) -> Diagnostic:
    from difflib import get_close_matches

    where = protocols[0].file if len(protocols) == 1 else "these files"
    guess = "".join(f"Did you mean {close}? " for close in get_close_matches(name, known, 1))
    remedy = f"{guess}The goals are: {', '.join(known)}." if known else "It has no goals. Add one."
    first = next((goal.position for protocol in protocols for goal in protocol.goals), None)
    return Diagnostic("error", f"there is no goal {name} in {where}", first, remedy)
