"""Starting Prolog: the cache of compiled code, and installations that are wrong."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.command import run_unbraid
from tests.support.paths import ROOT
from tests.support.protocols import FIXED


def proves(cache, **env):
    done = run_unbraid("analyze", FIXED, "--goal", "0", env={"UNBRAID_CACHE": str(cache), **env})
    return (done.returncode, done.stderr, "unreachable" in done.stdout) == (0, "", True)


def listing(cache):
    return {path.name: path.stat().st_mtime_ns for path in cache.iterdir()}


def test_racing_first_runs_leave_a_cache_that_later_runs_use(tmp_path):
    cache = tmp_path / "l'été chaud"
    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(proves, [cache] * 3))
    before = listing(cache)
    assert {name.rpartition(".")[2] for name in before} == {"state", "manifest"}
    assert proves(cache)
    assert listing(cache) == before


def test_accents_in_paths_do_no_harm_in_the_c_locale(tmp_path):
    folder = tmp_path / "plâce"
    folder.mkdir()
    env = {"LC_ALL": "C", "UNBRAID_CACHE": str(folder)}
    done = run_unbraid("analyze", FIXED, env=env, cwd=folder)
    assert (done.returncode, done.stderr) == (0, "")
    assert list(folder.glob("*.state"))


def test_a_damaged_cache_is_made_again(tmp_path):
    assert proves(tmp_path)
    (state,) = tmp_path.glob("*.state")
    state.write_bytes(state.read_bytes()[:5000])
    assert proves(tmp_path)
    (manifest,) = tmp_path.glob("*.manifest")
    manifest.write_bytes(b"\xff\0")
    assert proves(tmp_path)
    assert manifest.read_text().count("\n") == 2


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    assert proves(tmp_path / "file" / "cache")


def test_the_users_prolog_init_file_stays_out(tmp_path):
    (tmp_path / "swi-prolog").mkdir()
    (tmp_path / "swi-prolog" / "init.pl").write_text(":- format(user_error, 'hello', []).")
    (tmp_path / "file").touch()
    for cache in (tmp_path / "cache", tmp_path / "file" / "cache"):
        assert proves(cache, XDG_CONFIG_HOME=str(tmp_path))


def test_a_change_to_the_sources_is_noticed_and_a_syntax_error_is_a_fault(tmp_path):
    for folder in ("py", "prolog"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    env = {"PYTHONPATH": str(tmp_path / "py"), "UNBRAID_CACHE": str(tmp_path / "cache")}
    assert run_unbraid("analyze", FIXED, env=env).returncode == 0
    with open(tmp_path / "prolog" / "model" / "protocol.pl", "a") as source:
        source.write("broken(.\n")
    done = run_unbraid("analyze", FIXED, env=env)
    assert (done.returncode, done.stdout) == (4, "")
    assert "could not be loaded" in done.stderr


@pytest.mark.parametrize("args", [("analyze", FIXED), ("--version",)])
def test_missing_prolog_gives_the_command_that_installs_it(tmp_path, args):
    nowhere = {"LIBSWIPL_PATH": str(tmp_path / "libswipl.so"), "SWI_HOME_DIR": str(tmp_path)}
    done = run_unbraid(*args, env={"PATH": str(tmp_path), **nowhere})
    assert done.returncode == 4
    assert "needs SWI-Prolog" in done.stderr and " install " in done.stderr
    assert "Traceback" not in done.stderr


def test_an_old_prolog_is_refused(tmp_path):
    (tmp_path / "swipl").write_text("#!/bin/sh\necho 'PLVERSION=\"80402\";'\n")
    (tmp_path / "swipl").chmod(0o755)
    done = run_unbraid("analyze", FIXED, env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert done.returncode == 4
    assert "too old" in done.stderr


@pytest.mark.parametrize("order", ["{mine}; {theirs}", "{theirs}; {mine}; {theirs}"])
def test_a_program_may_use_pyswip_itself(order):
    mine = f"import unbraid; assert unbraid.analyze(unbraid.load({str(FIXED)!r})).as_wanted"
    theirs = "import pyswip; assert list(pyswip.Prolog.query('X = 1')) == [{'X': 1}]"
    program = order.format(mine=mine, theirs=theirs)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_plain_analysis_imports_nothing_heavy():
    done = run_unbraid("analyze", FIXED, "--json", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "unbraid.engine.bridge" in imported
    assert not imported & {"rich", "lark", "multiprocessing", "importlib.metadata"}
