"""The public functions. The command line is built on them.

Each imports the layers that it needs when it is called, so that a command pays only for its own.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, Unpack

from unbraid.api.options import Options, settings_of
from unbraid.checks.protocol import check_protocol
from unbraid.defaults import DEFAULT_TIMEOUT
from unbraid.model.diagnostics import Diagnostic, SpecError
from unbraid.model.goals import Goal
from unbraid.model.protocol import Protocol
from unbraid.model.results import Analysis, GoalResult, Replay
from unbraid.syntax.reader import read_file, read_text

if TYPE_CHECKING:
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
    from unbraid.engine.analysis import diagnose
    from unbraid.report.notation import show_term

    unsupported = [
        Diagnostic(
            "warning", f"goal {goal.name} is not analysed: {goal.unsupported}", goal.position
        )
        for goal in protocol.goals
        if goal.unsupported
    ]
    found = diagnose(protocol, settings_of({"timeout": timeout}), show_term)
    return tuple(dict.fromkeys((*protocol.warnings, *unsupported, *found)))


def strands(protocol: Protocol, *, intruder: bool = False) -> Iterator[Strand]:
    """The paper's `toCstrSS`: a constrained strand for each path of each role, made lazily."""
    from unbraid.transform.cstr_strands import to_cstr_ss

    return to_cstr_ss(role for role in protocol.roles if intruder or not role.intruder)


def analyze(
    protocol: Protocol, goals: str | Iterable[str] | None = None, **options: Unpack[Options]
) -> Report:
    """Decides the named goals, or all. `Options` lists the keywords."""
    (report,) = analyze_all([protocol], goals, **options)
    return report


def analyze_all(
    protocols: Iterable[Protocol],
    goals: str | Iterable[str] | None = None,
    **options: Unpack[Options],
) -> tuple[Report, ...]:
    """Decides goals of several protocols in one batch, and gives a report for each protocol."""
    from unbraid.api.collector import Collector
    from unbraid.engine.analysis import Job, pruning_rules
    from unbraid.engine.batch import Batch
    from unbraid.report.notation import show_term

    settings, protocols = settings_of(options), tuple(protocols)
    work = [Job(p, goal, settings, show_term) for p, goal in select_goals(protocols, goals)]
    if settings.without and work:
        rules = pruning_rules(protocols[0])
        if not set(settings.without) <= set(rules):
            raise ValueError(f"`without` takes these names: {', '.join(rules)}")
    collector = Collector(protocols, options)
    batch = Batch(work, options.get("jobs", 1), options.get("executor"), collector.hear)
    return collector.run(work, batch)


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
    from unbraid.engine.rechecking import recheck

    settings = settings_of({"timeout": timeout})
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
