"""The environment of a Python process that Tally starts."""

import os
import sys


def with_our_imports() -> dict[str, str]:
    """It then finds Tally and the libraries where this process did, whatever its folder."""
    return {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}


def bare_environment() -> dict[str, str]:
    """Enough to run, and no setting or secret."""
    needed = {name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH") if name in os.environ}
    return needed | with_our_imports()
