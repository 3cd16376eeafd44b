"""Differential tests over a range of seeds: python -m tests.differential.campaign --help"""

import json
import multiprocessing
import re
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from tests.differential.changes import changed
from tests.differential.generator import generate
from tests.differential.judge import FAULT, Limits, judge, sessions
from tests.differential.shrink import shrink
from tests.oracle.printing import trace_text
from tests.oracle.search import find_attack
from unbraid.engine.analysis import pruning_rules
from unbraid.model.goals import Verdict
from unbraid.report.braid import braid_text


@contextmanager
def engine_for(seed, limits):
    """Few cases last long enough for lemmas, so every eighth seed begins with them, on states
    of their own."""
    eager = seed % 8 == 7
    with changed("eager_lemmas") if eager else nullcontext():
        yield limits._replace(states=limits.states + 300 * eager)


def run_seed(seed, limits, pruning=False, recall=False):
    """The seed's features, and a record for each of its goals."""
    with engine_for(seed, limits) as own_limits:
        return _judge_seed(seed, own_limits, pruning, recall)


def _judge_seed(seed, limits, pruning, recall):
    protocol, witnesses, features = generate(seed)
    without, cases = pruning_rules(protocol) if pruning else (), []
    for goal in protocol.goals:
        result, finding, detail, _ = judge(
            protocol, goal, limits, witnesses.get(goal.name), without
        )
        case = {"goal": goal.name, "verdict": result.verdict, "planted": goal.name in witnesses}
        case |= {"finding": finding, "detail": detail, "reason": result.reason}
        case |= {"states": result.states, "seconds": round(result.seconds, 3)}
        if result.trace:
            case["sessions"] = sessions(result.trace)
            if recall and not case["planted"]:
                case["oracle"] = bool(find_attack(protocol, goal, limits.effort))
        cases.append(case)
    return {"seed": seed, "features": sorted(features), "cases": cases}


def summary(records):
    cases = [case for record in records for case in record["cases"]]
    attacks = [case for case in cases if "sessions" in case]
    checked = [case["oracle"] for case in attacks if "oracle" in case]
    reasons = (re.sub(r"\d+", "N", c["reason"].split(";")[0])[:70] for c in cases if c["reason"])
    lines = [f"{len(cases)} cases on {len(records)} protocols, {_mix(cases)}"]
    lines += [f"planted goals: {_mix([case for case in cases if case['planted']])}"]
    sizes = Counter(min(case["sessions"], 4) for case in attacks)
    lines += ["attacks by sessions (4: or more): " + _shares(sorted(sizes.items()), len(attacks))]
    if checked:
        lines += [
            f"the oracle finds {sum(checked)} of {len(checked)} attacks that were not planted"
        ]
    lines += ["", "unknown:", *(f"{n:7}  {why}" for why, n in Counter(reasons).most_common(12)), ""]
    for feature in sorted({feature for record in records for feature in record["features"]}):
        having = [c for record in records if feature in record["features"] for c in record["cases"]]
        lines += [f"{feature:36}{len(having):7}  {_mix(having)}"]
    found = findings(records)
    lines += ["", f"{len(found)} disagreements, failed replays or other faults", *found]
    return "\n".join(lines)


def findings(records):
    return [
        f"{record['seed']} {case['goal']}: {case['finding']} {case['detail']}"
        for record in records
        for case in record["cases"]
        if case["finding"]
    ]


def _mix(cases):
    counts = Counter(case["verdict"] for case in cases)
    return _shares([(verdict, counts[verdict]) for verdict in Verdict], len(cases))


def _shares(counts, total):
    return ", ".join(f"{name}: {count / max(total, 1):.1%}" for name, count in counts)


def _in_workers(work, seeds, jobs):
    """The record of each seed. A seed that kills a worker of its own is a finding."""
    done, alone = 0, False
    while done < len(seeds):
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
        try:
            for record in pool.map(work, seeds[done : done + 1] if alone else seeds[done:]):
                done += 1
                yield record
            alone = False
        except BrokenProcessPool:
            if alone:
                case = {"goal": "", "verdict": Verdict.UNKNOWN, "planted": False, "reason": "crash"}
                case |= {"finding": FAULT, "detail": "the process died"}
                yield {"seed": seeds[done], "features": [], "cases": [case]}
            done, alone = done + alone, not alone
        finally:
            pool.shutdown(cancel_futures=True)


@click.group()
@click.option("--states", default=Limits().states, help="The engine's limit for each goal.")
@click.option("--effort", default=Limits().effort, help="The oracle's limit for each goal.")
@click.pass_context
def main(context, states, effort):
    context.obj = Limits(states, effort)


@main.command()
@click.argument("first", type=int)
@click.argument("count", type=int)
@click.option("--log", type=Path, help="Keep results here, and skip the seeds that it has.")
@click.option("--jobs", default=1, help="Worker processes.")
@click.option("--pruning", is_flag=True, help="Also switch each pruning rule off in turn.")
@click.option("--recall", is_flag=True, help="Count the engine's attacks that the oracle finds.")
@click.pass_obj
def run(limits, first, count, log, jobs, pruning, recall):
    """Judges the five goals of COUNT seeds from FIRST on. Exits 1 on any finding."""
    seeds = range(first, first + count)
    kept = log.read_text().splitlines() if log and log.exists() else []
    records = {r["seed"]: r for r in map(json.loads, kept) if r["seed"] in seeds}
    work = partial(run_seed, limits=limits, pruning=pruning, recall=recall)
    for record in _in_workers(work, sorted(set(seeds) - set(records)), jobs):
        records[record["seed"]] = record
        for line in findings([record]):
            click.echo(line, err=True)
        if log:
            with log.open("a") as file:
                print(json.dumps(record), file=file)
    click.echo(summary(list(records.values())))
    sys.exit(bool(findings(records.values())))


@main.command("shrink")
@click.argument("seed", type=int)
@click.argument("name")
@click.option("--pruning", is_flag=True, help="As for `run`.")
@click.pass_obj
def shrink_case(limits, seed, name, pruning):
    """Prints a smallest specification with the same finding, or one that is still unknown."""
    limits = click.get_current_context().with_resource(engine_for(seed, limits))
    protocol, witnesses, _ = generate(seed)
    protocol = replace(protocol, goals=tuple(goal for goal in protocol.goals if goal.name == name))
    without = pruning_rules(protocol) if pruning else ()
    judgements = [judge(protocol, protocol.goals[0], limits, witnesses.get(name), without)]
    if not judgements[0].finding and judgements[0].result.verdict != Verdict.UNKNOWN:
        raise click.ClickException("the engine and the oracle agree on this goal")

    def fails(smaller):
        last = judgements[-1]
        new = judge(smaller, smaller.goals[0], limits, last.attack, without)
        same = new.finding == last.finding and new.result.verdict == last.result.verdict
        judgements.extend([new] if same else [])
        return same

    protocol = shrink(protocol, fails)
    result, finding, detail, attack = judgements[-1]
    click.echo(braid_text(protocol))
    click.echo(f"{finding or result.reason} {detail}", err=True)
    if attack or result.trace:
        click.echo(trace_text(attack or result.trace), err=True)


if __name__ == "__main__":
    main()
