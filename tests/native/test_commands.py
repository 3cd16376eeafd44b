"""`unbraid check`, `strands` and `new`, and the parser's cache."""

import pytest

from tests.support.command import run_unbraid
from tests.support.paths import SPECS

LOWE = SPECS / "needham_schroeder_lowe.braid"


def test_check_passes_a_good_file():
    done = run_unbraid("check", LOWE)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == f"{LOWE}: 2 roles, 5 goals, no problems\n"


def test_check_rejects_the_papers_ill_formed_responder_and_goes_on():
    done = run_unbraid("check", SPECS / "paper/ill_formed.braid", LOWE)
    assert done.returncode == 2
    assert "r is used here, but the second branch of the choice on line 12 lacks it" in done.stderr
    assert [line.split(": ")[-1] for line in done.stdout.splitlines()] == [
        "1 error",
        "2 roles, 5 goals, no problems",
    ]


def test_check_warns_of_a_pattern_that_fits_no_role():
    done = run_unbraid("check", "-", stdin="use hashes\nrole R = +a\nattack t: instance +hash(b)")
    assert done.returncode == 0
    assert "fits no role" in done.stderr


@pytest.mark.parametrize("step", ["+hsah(a)", "+pk(hash(a), a)", "(-X ? +a) . -X", "+Slip"])
def test_an_error_in_a_role_does_not_hide_a_pattern_that_fits_none(step):
    text = f"""use hashes, public_key
    role R = -a . {step}
    run fits: R
    attack misfit: instance +hash(b)
    """
    done = run_unbraid("check", "-", stdin=text)
    assert (done.returncode, done.stdout) == (2, "-: 1 error, 1 warning\n")
    assert "fits no role" in done.stderr


def test_strands_are_in_the_papers_notation():
    text = "use pairs\nrole R = fresh N: Nonce . +(A?: Name ; N) . -X . (+a ? if X = N then +X)"
    start = "(R) :: N ::\n  [ +(A? ; N),\n    -(X),\n"
    assert run_unbraid("strands", "-", stdin=text).stdout == (
        f"{start}    {{?,1}},\n    +(a) ]\n&\n"
        f"{start}    {{?,2}},\n    {{X = N, 1}},\n    +(X) ]\n&\n"
        f"{start}    {{?,2}},\n    {{X ≠ N, 2}} ]\n"
    )
    assert "(first)" in run_unbraid("strands", "-", "--intruder", stdin=text).stdout


def test_too_many_strands_are_refused_but_checked():
    text = "use names\nrole R = fresh N: Nonce . +N" + " . (+a ? +b)" * 30 + "\nsecret s: N in R"
    done = run_unbraid("strands", "-", stdin=text)
    assert (done.returncode, done.stdout) == (2, "")
    assert "the limit on paths" in done.stderr
    assert run_unbraid("check", "-", stdin=text).returncode == 0


@pytest.mark.parametrize("name", ["demo", "my protocol.braid", "if"])
def test_a_new_file_runs_and_is_never_overwritten(tmp_path, name):
    assert run_unbraid("new", name, cwd=tmp_path).returncode == 0
    (path,) = tmp_path.iterdir()
    assert run_unbraid("analyze", path).returncode == 0
    path.write_text("mine")
    again = run_unbraid("new", name, cwd=tmp_path)
    assert (again.returncode, path.read_text()) == (2, "mine")
    assert "exists already" in again.stderr


def test_new_reports_a_missing_folder(tmp_path):
    done = run_unbraid("new", tmp_path / "nowhere" / "demo")
    assert done.returncode == 2
    assert "cannot write" in done.stderr


def test_the_parser_survives_any_state_of_its_cache(tmp_path):
    def strands(cache):
        done = run_unbraid("strands", LOWE, env={"UNBRAID_CACHE": str(cache)})
        return done.returncode, done.stdout, done.stderr

    expected = strands(tmp_path)
    (cached,) = tmp_path.iterdir()
    good = cached.read_bytes()
    assert expected[0] == 0
    for damaged in good, good[: len(good) // 2], b"stale" + good:
        cached.write_bytes(damaged)
        assert strands(tmp_path) == expected
    assert strands(cached / "not a folder") == expected
