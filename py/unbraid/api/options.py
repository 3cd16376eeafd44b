"""The keywords of `analyze`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypedDict

from unbraid.defaults import DEFAULT_MEMORY, DEFAULT_TIMEOUT, LEAST_MEMORY

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from unbraid.engine.analysis import Settings
    from unbraid.model.diagnostics import Diagnostic
    from unbraid.model.protocol import Protocol
    from unbraid.model.results import GoalResult, Progress


class Options(TypedDict, total=False):
    """`timeout` (seconds) and `memory` (megabytes) hold for each goal.

    `jobs` is the number of worker processes, and `None` starts them when they pay; an `executor`
    runs the goals instead. `without` names pruning rules to switch off. The callbacks run on the
    caller's thread, in the order of the goals.
    """

    timeout: float
    memory: int
    max_states: int | None
    max_sessions: int | None
    without: Iterable[str]
    jobs: int | None
    executor: Executor | None
    on_result: Callable[[Protocol, GoalResult], None] | None
    on_warning: Callable[[Protocol, Diagnostic], None] | None
    on_progress: Callable[[Progress], None] | None


def settings_of(options: Options) -> Settings:
    """What each goal is decided under. Refuses options that make no sense."""
    from unbraid.engine.analysis import Settings

    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(f"there is no option {', '.join(unknown)}")
    timeout, memory = options.get("timeout", DEFAULT_TIMEOUT), options.get("memory", DEFAULT_MEMORY)
    jobs = options.get("jobs")
    if not timeout > 0 or memory < LEAST_MEMORY or (jobs is not None and jobs < 1):
        raise ValueError(f"need timeout > 0, memory >= {LEAST_MEMORY} and jobs >= 1")
    without = tuple(options.get("without", ()))
    bounds = options.get("max_states"), options.get("max_sessions")
    return Settings(timeout, int(memory), without, *bounds)
