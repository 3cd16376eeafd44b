"""Where SWI-Prolog is, and the files that ship with the package."""

from __future__ import annotations

import locale
import os
import sys
from typing import NamedTuple

from unbraid.engine.errors import EngineError

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_OLDEST_VERSION = 90000


class Swipl(NamedTuple):
    """The shared library, and the folder with the system's Prolog code."""

    library: str
    home: str


def data_directory(name: str) -> str:
    """`prolog` or `specs`: inside the package when it came from a wheel, else in the checkout."""
    packaged = os.path.join(_PACKAGE, "data", name)
    if os.path.isdir(packaged):
        return packaged
    return os.path.join(os.path.dirname(os.path.dirname(_PACKAGE)), name)


def prolog_directory() -> str:
    return data_directory("prolog")


def swipl_program() -> str | None:
    """The `swipl` on the path. `shutil.which` would cost more to import than this saves."""
    for directory in os.get_exec_path():
        program = os.path.join(directory, "swipl.exe" if os.name == "nt" else "swipl")
        if os.path.isfile(program) and os.access(program, os.X_OK):
            return os.path.abspath(program)
    return None


def locale_settings() -> dict[str, str]:
    """For Prolog's environment. In the C locale it cannot read a path with an accent."""
    if sys.getfilesystemencoding() != "utf-8" or locale.getencoding().lower() == "utf-8":
        return {}
    return {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}


def swipl_of(program: str) -> Swipl | None:
    """Asks the program. `None` where it does not name its library, so that pyswip may look."""
    import subprocess

    try:
        command, env = [program, "--dump-runtime-variables"], os.environ | locale_settings()
        dump = subprocess.run(command, env=env, capture_output=True).stdout
    except OSError:
        return None
    lines = (line.rstrip(";").partition("=") for line in os.fsdecode(dump).splitlines())
    settings = {name: value.strip('"') for name, _, value in lines}
    if int(settings.get("PLVERSION", _OLDEST_VERSION)) < _OLDEST_VERSION:
        raise missing_swipl(f"{program} is too old")
    swipl = Swipl(settings.get("PLLIBSWIPL", ""), settings.get("PLBASE", ""))
    return swipl if all(map(os.path.exists, swipl)) else None


def missing_swipl(cause: str) -> EngineError:
    """The error, with the command that mends it."""
    if sys.platform == "darwin":
        command = "brew install swi-prolog"
    elif os.name == "nt":
        command = "winget install SWI-Prolog.SWI-Prolog"
    elif os.path.exists("/etc/fedora-release"):
        command = "sudo dnf install pl"
    elif os.path.exists("/etc/arch-release"):
        command = "sudo pacman -S swi-prolog"
    else:
        command = "sudo apt-get install swi-prolog-nox"
    return EngineError(f"unbraid needs SWI-Prolog 9 or later, and {cause}. Install it: {command}")
