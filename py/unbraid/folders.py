"""The user's cache folder, which the parser and the engine share."""

from __future__ import annotations

import os
import sys


def cache_directory() -> str:
    if chosen := os.environ.get("UNBRAID_CACHE"):
        return chosen
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "unbraid")
