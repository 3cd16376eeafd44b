"""Runs the paper's examples and experiments, and sets each claim beside its result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from unbraid import api
from unbraid.checks.well_formed import wf
from unbraid.engine.installation import data_directory
from unbraid.model.diagnostics import SpecError
from unbraid.model.goals import Verdict
from unbraid.model.protocol import Protocol
from unbraid.model.results import GoalResult
from unbraid.model.strands import Constraint
from unbraid.report.strands import strand_lines


class Finding(NamedTuple):
    """`result` was computed. `remark` explains it, and holds only if it came out as `expected`."""

    section: str
    file: str
    claim: str
    result: str
    expected: bool
    remark: str = ""
    listing: tuple[str, ...] = ()
    attacks: tuple[tuple[Protocol, GoalResult], ...] = ()


def _verdicts(results: Sequence[GoalResult]) -> str:
    parts = (f"{r.goal} is {r.verdict}" + (f" ({r.reason})" if r.reason else "") for r in results)
    return "; ".join(parts) + "."


def _games(results: Sequence[GoalResult]) -> str:
    occur = [r.goal.replace("_", "/") for r in results if r.verdict is Verdict.REACHABLE]
    never = sum(r.verdict is Verdict.UNREACHABLE for r in results)
    return (
        f"{len(occur)} of {len(results)} combinations of two hands and an outcome occur, and "
        f"{never} are unreachable. Those that occur: {', '.join(occur)}."
    )


class Experiment(NamedTuple):
    """Its goals come out as their file wants them, unless it is one that `breaks` a protocol."""

    section: str
    file: str
    goals: Sequence[str]
    claim: str
    remark: str = ""
    breaks: bool = False
    summary: Callable[[Sequence[GoalResult]], str] = _verdicts


_HANDS, _OUTCOMES = ("rock", "paper", "scissors"), ("win", "lose", "tie")
_LEGAL_RUNS = ("plain", "client_auth", "retry", "retry_client_auth")
_MODE, _GAME, _TLS = "Choice of encryption type", "Rock-paper-scissors", "TLS"
_NO_REPAIR = "Has no repaired version."

EXPERIMENTS = (
    Experiment(
        _MODE,
        "encryption_mode.braid",
        ("public_key_run", "shared_key_run"),
        "Alice and Bob can use public-key or shared-key encryption.",
    ),
    Experiment(
        _MODE,
        "encryption_mode.braid",
        ("public_key_secrecy", "shared_key_secrecy"),
        "In neither mode can the intruder learn Bob's session key.",
    ),
    Experiment(
        _GAME,
        "rock_paper_scissors.braid",
        [f"{x}_{y}_{outcome}" for x in _HANDS for y in _HANDS for outcome in _OUTCOMES],
        "The expected games occur, and no others.",
        summary=_games,
    ),
    Experiment(
        _GAME,
        "rock_paper_scissors.braid",
        ("nonce",),
        "An intruder who plays first cannot learn the responder's nonce early.",
    ),
    Experiment(
        _GAME,
        "rock_paper_scissors.braid",
        ("authentication",),
        "No attack on authentication was found.",
        "The paper missed this attack. No signature names its recipient, so the intruder plays "
        "against the initiator and encrypts its signed moves again for the responder.",
        breaks=True,
    ),
    Experiment(
        _GAME,
        "rock_paper_scissors_repaired.braid",
        ("game", "nonce", "authentication"),
        _NO_REPAIR,
        "Each signature now names its recipient, and the outcome carries both nonces.",
    ),
    Experiment(
        _TLS,
        "tls.braid",
        _LEGAL_RUNS,
        "The legal runs exist: with or without a retry, with or without client authentication.",
    ),
    Experiment(
        _TLS,
        "tls.braid",
        ("downgrade",),
        "A downgrade attack was built in, but the search was too large to find it.",
        "A request to retry is not authenticated, and the transcript starts afresh after it. The "
        "intruder asks for the retry itself, and passes the second hello off as the first.",
        breaks=True,
    ),
    Experiment(
        _TLS,
        "tls_repaired.braid",
        (*_LEGAL_RUNS, "downgrade", "negotiation"),
        _NO_REPAIR,
        "The signed transcript now keeps the first hello and the request to retry.",
    ),
)


def specs_directory() -> str:
    return os.path.join(data_directory("specs"), "paper")


def findings() -> Iterator[Finding]:
    """In the order of the paper, each as soon as it is computed."""
    yield from (_well_formed(), _ill_formed(), _server_strands())
    yield from map(run_experiment, EXPERIMENTS)


@cache
def _load(file: str) -> Protocol:
    return api.load(os.path.join(specs_directory(), file))


def _well_formed() -> Finding:
    file = "handshake_examples.braid"
    values = {role.name: wf(role) for role in _load(file).roles if not role.intruder}
    result = "; ".join(f"wf({name}) = {value}" for name, value in values.items()) + "."
    claim = "The client and the server of the handshake are well-formed."
    return Finding("Well-formed processes", file, claim, result, all(values.values()))


def _ill_formed() -> Finding:
    file = "ill_formed.braid"
    try:
        _load(file)
        result = "It is well-formed."
    except SpecError as error:
        result = "; ".join(problem.message for problem in error.diagnostics) + "."
    claim = "The responder is not well-formed, because one branch lacks r."
    return Finding("Well-formed processes", file, claim, result, "well-formed: r " in result)


def _server_strands() -> Finding:
    file = "handshake_examples.braid"
    strands = [strand for strand in api.strands(_load(file)) if strand.role == "Server"]
    choices = [strand.messages[1] for strand in strands]
    return Finding(
        "toCstrSS",
        file,
        "The server becomes two strands, one with {?,1} and one with {?,2}.",
        f"{len(strands)} strands.",
        choices == [Constraint(None, 1), Constraint(None, 2)],
        "The paper's example prints the choice before the first receive. Its definition, which "
        "is followed here, puts it after.",
        tuple(strand_lines(strands, _load(file))),
    )


def run_experiment(experiment: Experiment) -> Finding:
    protocol = _load(experiment.file)
    results = api.analyze(protocol, experiment.goals).results
    expected = all(
        r.verdict is (Verdict.REACHABLE if experiment.breaks else r.wanted) for r in results
    )
    return Finding(
        experiment.section,
        experiment.file,
        experiment.claim,
        experiment.summary(results),
        expected,
        experiment.remark,
        attacks=tuple((protocol, r) for r in results if r.trace and r.wanted is not r.verdict),
    )
