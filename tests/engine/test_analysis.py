"""What stands around the search: warnings, reasons, empty proofs, faults."""

from dataclasses import replace

import pytest

import unbraid
from tests.support.maude_text import maude_text, read
from tests.support.paths import corpus_file
from tests.support.protocols import FLAWED, attack, mixed_goals, with_equations
from unbraid.engine import bridge
from unbraid.engine.explanations import Explainer
from unbraid.engine.wire import struct
from unbraid.model.terms import App, Value, subterms
from unbraid.report.notation import show_term


def analyze(text, *goals, **options):
    return unbraid.analyze(unbraid.loads(text, file="test.maude"), goals or None, **options)


def line_of(text, fragment):
    return text[: text.index(fragment)].count("\n") + 1


def test_fresh_values_are_numbered_in_the_order_of_the_run():
    trace = unbraid.analyze(unbraid.load(FLAWED), "0")["0"].trace
    terms = [term for event in trace.events if event.term for term in subterms(event.term)]
    assert list(dict.fromkeys(t.name for t in terms if isinstance(t, Value))) == ["r1", "r2"]


def test_a_timeout_names_itself_and_what_was_covered_and_spares_the_next_goal():
    report = analyze(mixed_goals(["endless", "proof"]), timeout=2)
    assert [result.verdict for result in report] == ["unknown", "unreachable"]
    stopped = report["0"]
    assert stopped.reason.startswith("stopped at the timeout of 2 s; no attack with up to")
    assert f"up to {stopped.sessions} session" in stopped.reason
    assert stopped.states > 0 and stopped.growing and stopped.seconds < 20


def test_the_memory_limit_names_itself_and_spares_the_next_goal(monkeypatch):
    # The process seems to grow by a megabyte at each word of progress.
    heard = []
    monkeypatch.setattr(bridge, "_resident_bytes", lambda: len(heard) * 2**20)
    report = analyze(
        mixed_goals(["endless", "proof"]),
        memory=16,
        on_progress=heard.append,
    )
    assert [result.verdict for result in report] == ["unknown", "unreachable"]
    assert report["0"].reason.startswith("stopped at the memory limit of 16 MB; no ")


def test_a_huge_term_is_clipped_before_it_is_written():
    term = App("a")
    for _ in range(200):
        term = App("_;_", (term, term))
    assert len(Explainer(read(), show_term).growth(struct("term", term))) < 200


def test_a_never_pattern_on_the_intruder_is_said_beside_the_verdict():
    never = "never(S:StrandSet || h(a) inI, K:IntruderKnowledge)"
    text = maude_text(
        intruder=":: nil :: [ nil | -(X), +(h(X)), nil ]",
        rest=attack(0, known="h(h(a)) inI", never=never),
    )
    (note,) = analyze(text)["0"].notes
    assert f"(line {line_of(text, never)}) restricts the intruder" in note and "h(a)" in note


def test_progress_is_told_during_a_search():
    heard = []
    analyze(mixed_goals(["endless"]), timeout=2, on_progress=heard.append)
    assert {progress.goal for progress in heard} == {"0"}
    assert heard[-1].states > heard[0].states and heard[-1].seconds > heard[0].seconds


def test_a_bound_on_sessions_is_no_proof():
    result = analyze(mixed_goals(["endless"]), max_sessions=3)["0"]
    assert (result.verdict, result.sessions) == ("unknown", 3)
    assert result.reason.endswith("no attack with up to 3 sessions")


def test_an_empty_proof_names_the_step_and_its_line():
    strand = ":: nil :: [ nil, +(a),\n-(h(k)), +(b) | nil ]"
    text = maude_text(
        strands=":: nil :: [ nil | +(a), -(X), +(b), nil ]", rest=attack(0, strand, "k inI")
    )
    result = analyze(text)["0"]
    assert result.verdict == "unreachable"
    assert result.blocked.startswith("step 2 of ")
    assert result.blocked.endswith(f"never happens: -(h(k)) (line {line_of(text, '-(h(k))')})")


def test_a_proof_about_a_process_that_runs_is_not_called_empty():
    result = analyze(mixed_goals(["proof"]))["0"]
    assert (result.verdict, result.blocked, result.notes) == ("unreachable", None, ())


def test_the_published_rock_paper_scissors_model_has_an_empty_proof():
    protocol = unbraid.load(corpus_file("choice/rock-paper-scissors-v2.maude"))
    result = unbraid.analyze(protocol, protocol.goals[0].name).results[0]
    assert result.verdict == "unreachable"
    assert "never happens" in result.blocked


def test_a_pattern_that_fits_no_role_runs_as_written_with_a_warning():
    strand = ":: nil :: [ nil, +(k) | nil ]"
    text = maude_text(strands=":: nil :: [ nil | +(a), nil ]", rest=attack(0, strand, "k inI"))
    report = analyze(text)
    assert report["0"].trace.instances[0].as_written
    (warning,) = report.warnings
    assert "fits no role" in warning.message and warning.position.line == line_of(text, strand)
    assert unbraid.check(report.protocol) == report.warnings


@pytest.mark.parametrize(
    ("algebra", "words"),
    [
        ("eq f(X:Msg) = f(f(X:Msg)) [variant] .", "rewriting does not end"),
        ("eq f(g(X:Msg)) = g(f(X:Msg)) [variant] .", "variants do not converge"),
        ("eq f(g(X:Msg)) = a [variant] . eq f(g(c)) = b [variant] .", "two normal forms"),
    ],
)
def test_no_proof_rests_on_a_bad_theory_but_attacks_are_found(algebra, words):
    text = with_equations(algebra)
    report = analyze(text)
    assert [result.verdict for result in report] == ["unknown", "reachable"]
    warning = report.warnings[0]
    assert warning.position.line == line_of(text, algebra)
    for message in (warning.message, report["0"].reason):
        assert words in message and f"(line {warning.position.line})" in message


def test_an_unsupported_goal_is_unknown_by_name():
    protocol = unbraid.loads(mixed_goals(["proof"]), file="test.maude")
    goal = protocol.goals[0]._replace(unsupported="arithmetic (line 3)")
    protocol = replace(protocol, goals=(goal,))
    result = unbraid.analyze(protocol)["0"]
    assert (result.verdict, result.reason) == ("unknown", "not supported: arithmetic (line 3)")
    assert goal.unsupported in unbraid.check(protocol)[0].message


def test_a_run_that_fails_its_replay_is_a_fault_and_no_attack(monkeypatch):
    real = bridge.call

    def refuting(protocol, area, request, *args, **options):
        reply = real(protocol, area, request, *args, **options)
        return struct("refuted", 2, "nobody sent it") if _is_attack(reply) else reply

    monkeypatch.setattr(bridge, "call", refuting)
    report = analyze(mixed_goals(["attack", "proof"]))
    assert (report["0"].verdict, report["0"].fault, report["0"].trace) == ("unknown", True, None)
    assert "fails its replay at event 2: nobody sent it" in report["0"].reason
    assert report["1"].verdict == "unreachable"


def _is_attack(reply):
    return getattr(reply, "name", None) == "attack"
