"""Goals in other processes."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import unbraid
from tests.support.paths import ROOT
from tests.support.protocols import FIXED, FLAWED, mixed_goals
from unbraid.engine.workers import WorkerDied, Workers


def untimed(reports):
    return [[result._replace(seconds=0) for result in report] for report in reports]


@pytest.fixture(scope="module")
def protocols():
    return [unbraid.load(FLAWED), unbraid.load(FIXED)]


def test_workers_change_neither_order_nor_content(protocols):
    assert untimed(unbraid.analyze_all(protocols, jobs=2)) == untimed(
        unbraid.analyze_all(protocols)
    )


@pytest.mark.parametrize("kind", ["threads", "spawn", "fork"])
def test_a_callers_executor_is_used_and_left_open(protocols, kind):
    expected = untimed(unbraid.analyze_all(protocols))
    context = kind != "threads" and multiprocessing.get_context(kind)
    with ProcessPoolExecutor(2, context) if context else ThreadPoolExecutor(3) as executor:
        reports = unbraid.analyze_all(protocols, executor=executor)
        assert executor.submit(abs, -1).result() == 1
    assert untimed(reports) == expected


def test_a_death_fails_one_call_and_the_next_gets_a_new_process():
    with Workers(1, print) as workers:
        first = workers.submit(os.getpid).result()
        with pytest.raises(WorkerDied, match="exit code 7"):
            workers.submit(os._exit, 7).result()
        assert workers.submit(os.getpid).result() not in (first, os.getpid())


def test_cancelling_ends_the_calls_under_way():
    workers = Workers(1, print)
    worker = workers.submit(os.getpid).result()
    workers.submit(time.sleep, 3600)
    workers.shutdown(cancel_futures=True)
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_a_worker_that_dies_costs_its_own_goal_only():
    protocol = unbraid.loads(mixed_goals(["attack", "endless", "proof"]), file="test.maude")
    with Workers(1, print) as workers, ThreadPoolExecutor(1) as killer:
        worker = workers.submit(os.getpid).result()

        def kill_soon(_, result):
            if result.goal == "0":
                killer.submit(lambda: (time.sleep(0.5), os.kill(worker, signal.SIGKILL)))

        report = unbraid.analyze(protocol, executor=workers, on_result=kill_soon)
    assert [result.verdict for result in report] == ["reachable", "unknown", "unreachable"]
    assert "signal 9" in report["1"].reason


def test_goals_that_a_broken_executor_lost_are_run_again(protocols):
    class Breaking(ProcessPoolExecutor):
        def submit(self, *_):
            return super().submit(os._exit, 1)

    with Breaking(1, multiprocessing.get_context("spawn")) as executor:
        reports = unbraid.analyze_all(protocols, executor=executor)
    assert untimed(reports) == untimed(unbraid.analyze_all(protocols))


@pytest.mark.parametrize(("kinds", "pays"), [(["proof"], False), (["endless", "proof"], True)])
def test_by_default_workers_start_only_behind_a_slow_goal(monkeypatch, kinds, pays):
    handed_out = []
    real = Workers.submit
    monkeypatch.setattr("unbraid.engine.batch._cores", lambda: 2)
    monkeypatch.setattr(Workers, "submit", lambda *args: handed_out.append(args) or real(*args))
    protocol = unbraid.loads(mixed_goals(kinds), file="test.maude")
    assert unbraid.analyze(protocol, jobs=None, timeout=3).results[-1].verdict == "unreachable"
    assert bool(handed_out) == pays


def test_a_prolog_that_ignores_the_timeout_costs_its_own_goal_only():
    # In a process of its own, since its Prolog is lost. A sleep under sig_atomic takes no signal.
    program = """
import unbraid
from tests.support.prolog import solve
from tests.support.protocols import mixed_goals

protocol = unbraid.loads(mixed_goals(["attack", "proof"]), file="test.maude")
solve(protocol, "wrap_predicate(search:search_goal(_, _, _), deaf, _, sig_atomic(sleep(3600)))")
for result in unbraid.analyze(protocol, timeout=3):
    print(result.verdict, result.reason)
"""
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=120)
    stuck, spared = done.stdout.splitlines()
    assert stuck.startswith("unknown stopped at the timeout of 3 s")
    assert (spared, done.stderr, done.returncode) == ("unreachable None", "", 0)
