"""The Prolog code, compiled once into a saved state in the user's cache folder.

Prolog aborts on a damaged state, so a manifest holds its checksum. The manifest's name is a digest
of all that the state was made from, and the state's name has its checksum too. Files appear by
renaming and never change, so processes that race each read a matching pair.
"""

from __future__ import annotations

import contextlib
import os
import time
import zlib
from typing import NamedTuple

from unbraid import __version__
from unbraid.engine.installation import Swipl, locale_settings, prolog_directory, swipl_of
from unbraid.folders import cache_directory

#: Keep the user's init file and packs out, and compile arithmetic.
FLAGS = ("-q", "-O", "-f", "none", "--no-packs")

_FILES_KEPT = 16
_SAFE_TO_REMOVE_AFTER_SECONDS = 600


class Boot(NamedTuple):
    """What Prolog starts from. Without a state it compiles the sources."""

    swipl: Swipl
    state: str | None = None


def prepare(program: str) -> Boot | None:
    """Finds or makes the state for this `swipl`. `None` where its library cannot be found."""
    stem = os.path.join(cache_directory(), f"prolog-{__version__}-{_digest(program)}")
    with contextlib.suppress(OSError, ValueError):
        return _read(stem)
    swipl = swipl_of(program)
    if swipl is None:
        return None
    try:
        _write(stem, program, swipl)
        return _read(stem)
    except (OSError, ValueError):
        return Boot(swipl)


def _digest(program: str) -> str:
    paths = [os.path.realpath(program)]
    for directory, _, names in os.walk(prolog_directory()):
        paths += [os.path.join(directory, name) for name in names if name.endswith(".pl")]
    facts = [(p, (s := os.stat(p)).st_size, s.st_mtime_ns, s.st_ctime_ns) for p in sorted(paths)]
    text = ascii(facts).encode()
    return f"{zlib.crc32(text):08x}{zlib.crc32(text[::-1]):08x}"


def _checksum(path: str) -> str:
    with open(path, "rb") as file:
        return f"{zlib.crc32(file.read()):08x}"


def _read(stem: str) -> Boot:
    with open(f"{stem}.manifest", "rb") as manifest:
        library, home, checksum = os.fsdecode(manifest.read()).split("\n")
    state = f"{stem}-{checksum}.state"
    if _checksum(state) != checksum or not (os.path.isfile(library) and os.path.isdir(home)):
        raise ValueError(f"{state} is damaged")
    return Boot(Swipl(library, home), state)


def _write(stem: str, program: str, swipl: Swipl) -> None:
    import subprocess
    import tempfile

    directory = os.path.dirname(stem)
    os.makedirs(directory, mode=0o700, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="prolog-", dir=directory) as scratch:
        # Paths stay out of the goal, which is code.
        source = os.path.join(prolog_directory(), "bridge", "precompile.pl")
        compiler = subprocess.run(
            [program, *FLAGS, "-g", "getenv('UNBRAID_SOURCE', F), use_module(F), save(state)"]
            + ["-t", "halt", "--on-error=status", "--nosignals"],
            cwd=scratch,
            env=os.environ | locale_settings() | {"UNBRAID_SOURCE": source},
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
        if compiler.returncode:
            raise ValueError("loading the sources will show why they did not compile")
        state, manifest = os.path.join(scratch, "state"), os.path.join(scratch, "manifest")
        checksum = _checksum(state)
        with open(manifest, "wb") as file:
            file.write(os.fsencode("\n".join((*swipl, checksum))))
        os.replace(state, f"{stem}-{checksum}.state")
        os.replace(manifest, f"{stem}.manifest")
    with contextlib.suppress(OSError):
        _prune(directory)


def _prune(directory: str) -> None:
    """Removes old states, and the scratch folders of interrupted runs."""
    import shutil

    with os.scandir(directory) as entries:
        ours = [(e.stat().st_mtime, e.path) for e in entries if e.name.startswith("prolog-")]
    for modified, path in sorted(ours)[:-_FILES_KEPT]:
        if time.time() - modified < _SAFE_TO_REMOVE_AFTER_SECONDS:
            return
        if os.path.isdir(path):
            shutil.rmtree(path)
        else:
            os.remove(path)
