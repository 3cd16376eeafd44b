"""Scyther beside unbraid, on the classic protocols that both have."""

from collections import Counter
from pathlib import Path

from bench.journal import fingerprint
from bench.markdown import Section, seconds, table
from bench.run import Run
from bench.scyther import run_scyther

_MODELS = {
    "Needham_Schroeder": "Demo/ns3",
    "Needham_Schroeder_Lowe": "Demo/nsl3",
    "Amended_Needham-Schroeder": "needham-schroeder-sk-amend",
    "Denning-Sacco": "denning-sacco",
    "ISO_5_Pass_Authentication": "ISO-9798/isoiec-9798-2-6",
    "Kao-Chow_Repeated_Authentication": "kaochow",
    "Kao-Chow_Repeated_Authentication_Handshake_Key": "kaochow-v2",
    "Kao-Chow_Repeated_Authentication_Ticket": "kaochow-v3",
    "Otway-Rees": "otwayrees",
    "Wide_Mouthed_Frog": "wmf",
    "Woo-Lam_Authentication": "woo-lam-pi",
    "Yahalom": "yahalom",
}
_WORDS = {"reachable": "reached", "unreachable": "proved"}
_HEAD = ["Protocol", "unbraid's goals", "CPU s:", "Scyther's model", "Its claims", "CPU s:"]


def measure(run: Run) -> Section:
    names = [name for name in _MODELS if run.goals_of(f"classic/{name}.maude")]
    checkout = run.scyther
    if not checkout or not names:
        return Section("Beside Scyther", [])
    caution = (
        "Each tool runs its own model, all goals in one process. The models and their goals "
        "differ, so the times are not a ratio. Scyther has its defaults: typed matching and at "
        'most five runs. "Only bounded" means no attack within that bound, and no proof.'
    )
    rows = run.each(lambda name: _row(run, checkout, name), names)
    return Section("Beside Scyther", [caution, table(_HEAD, rows)])


def _row(run: Run, checkout: Path, name: str) -> list[str]:
    goals = run.goals_of(f"classic/{name}.maude")
    ours = run.unbraid(goals[0].file, [goals[0].path], "--jobs", "1")
    verdicts = Counter(_WORDS.get(run.goal(goal).verdict, "unknown") for goal in goals)
    tool, model = checkout / "src/scyther-linux", checkout / f"gui/Protocols/{_MODELS[name]}.spdl"
    stamp = fingerprint([tool, model], run.cap)
    theirs = run.journal.measure("scyther", name, stamp, lambda: run_scyther(tool, model, run.cap))
    answer = ", ".join(f"{number} {word}" for word, number in sorted(verdicts.items()))
    return [name, answer, seconds(ours), model.stem, theirs.verdict, seconds(theirs)]
