"""The tables of the flow analysis."""

from pathlib import Path

from tests.support.command import run_unbraid


def test_suspended_tables_do_not_crash_prolog():
    spec = Path(__file__).parent / "suspended_flows.braid"
    run = run_unbraid("analyze", str(spec), "--timeout", "2")
    assert run.returncode in (0, 1, 3)
    assert "5 goals" in run.stdout
