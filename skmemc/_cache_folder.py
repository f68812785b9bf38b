"""Where the package keeps what can be computed again."""

import os
from pathlib import Path


def cache_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("SKMEMC_CACHE") or Path(home, "skmemc"))
