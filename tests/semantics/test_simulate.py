"""`unbraid simulate`."""

import pytest

from tests.semantics.runs import protocol_with
from tests.support.command import run_unbraid
from tests.support.paths import SPECS, corpus_file
from unbraid.api import load
from unbraid.engine.simulation import simulate
from unbraid.report.labels import simulation_text


def simulated(protocol, most=50, seconds=60):
    return simulate(protocol, most, seconds)


def combinations(protocol):
    simulation = simulated(protocol)
    assert not simulation.bounds
    return [[(part.role, *part.branches) for part in run.parts] for run in simulation.runs]


def text(roles, **limits):
    protocol = protocol_with(roles)
    return simulation_text(protocol, simulated(protocol, **limits))


def test_a_run_is_shown_in_the_labels_of_the_paper():
    roles = "(+(enc(k, A)) ? +(b)) & (-(enc(k, X)) . (if (h(X) eq h(c)) then +(X) else nilP))"
    assert text(roles).splitlines()[:7] == [
        "Run 1: Role1 takes branch 1; Role2 takes branch 1",
        "  (Role1, 1, 1, ?, 1)",
        "  (Role1, 1, 2, +(enc(k, c)), 0)",
        "  (Role2, 1, 1, -(enc(k, c)), 0)",
        "  (Role2, 1, 2, h(c) = h(c), 1)",
        "  (Role2, 1, 3, +(c), 0)",
        "",
    ]


def test_a_branch_that_needs_no_partner_is_a_run_too():
    roles = "(+(h(a)) ? +(k)) & (-(h(X)) . +(X))"
    assert combinations(protocol_with(roles)) == [[("Role1", 1), ("Role2",)], [("Role1", 2)]]


def test_a_branch_that_cannot_be_taken_is_counted():
    shown = text("+(h(a)) & (-(h(X)) . (if (X eq a) then +(b) else +(c)))")
    assert "1 complete honest run." in shown and "1 of the 2 paths of Role2" in shown


def test_a_role_that_is_stuck_is_shown():
    shown = text("(+(h(n(a, r))) . -(enc(k, n(a, r)))) & (-(h(X)) . +(X))")
    assert "Longest incomplete run: Role1 stops before step 2; Role2" in shown
    assert "No run was found that takes Role1, Role2 to the end." in shown


def test_a_role_does_not_answer_itself():
    assert combinations(protocol_with("+(h(n(a, r))) . -(h(n(a, r)))")) == []


def test_a_choice_does_not_guess_a_fresh_value():
    roles = "(+(h(X)) . -(enc(k, X))) & (-(h(Y)) . +(enc(k, n(a, r))))"
    assert combinations(protocol_with(roles)) == []


@pytest.mark.parametrize(
    ("roles", "parts"),
    [
        ("+(h(a)) & +(enc(k, a)) & (-(h(X)) . -(enc(k, X)))", 3),
        ("+(h(A)) & (-(h(a)) . -(h(b)))", 3),
        ("-(A) . +(h(A))", 1),
    ],
)
def test_wider_settings_are_tried_where_they_are_needed(roles, parts):
    assert list(map(len, combinations(protocol_with(roles)))) == [parts]


def test_the_number_of_runs_is_bounded():
    shown = text(" . ".join(["(+(a) ? +(b))"] * 40), most=3)
    assert shown.count("Run ") == 3 and "raise --limit" in shown


def test_the_time_is_bounded():
    endless = " . ".join([*["(+(a) ? +(b))"] * 40, "-(k)"])
    assert "raise --timeout" in text(endless, seconds=0.2)


@pytest.mark.parametrize(
    ("name", "runs", "roles"),
    [
        ("needham_schroeder.maude", 1, 2),
        ("diffie_hellman.braid", 1, 2),
        ("session_keys.braid", 1, 4),
        ("paper/encryption_mode.braid", 2, 2),
        ("paper/rock_paper_scissors.braid", 3, 2),
        ("paper/tls.braid", 4, 2),
    ],
)
def test_examples(name, runs, roles):
    assert list(map(len, combinations(load(SPECS / name)))) == [roles] * runs


@pytest.mark.parametrize(
    ("name", "runs", "roles"),
    [
        ("classic/Needham_Schroeder", 1, 2),
        ("classic/Otway-Rees", 1, 3),
        ("classic/Yahalom", 1, 3),
        ("choice/encryption-mode", 2, 2),
        ("choice/rock-paper-scissors", 4, 2),
        ("choice/TLS-regular", 4, 2),
        ("algebraic/Needham_Schroeder_Lowe_XOR", 1, 2),
    ],
)
def test_corpus(name, runs, roles):
    assert list(map(len, combinations(load(corpus_file(f"{name}.maude"))))) == [roles] * runs


def test_the_command_plays_honest_agents_with_different_names():
    done = run_unbraid("simulate", SPECS / "needham_schroeder.maude")
    assert done.returncode == 0
    assert done.stdout.splitlines()[1] == "  (Role1, 1, 1, +(pk(b, n(a, r1) ; a)), 0)"


@pytest.mark.parametrize("options", [["--limit", "0"], ["--timeout", "nan"]])
def test_the_command_refuses_a_bad_limit(options):
    assert run_unbraid("simulate", SPECS / "needham_schroeder.maude", *options).returncode == 2
