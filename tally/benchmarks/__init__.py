"""What `tally benchmark` measures. Each module here is one benchmark, with a function `measure(scale)`.

That function yields `Figure`s. It runs in a process of its own, on an empty SQLite database that is thrown away.
`scale` multiplies its sizes, so that a test can run it small.
"""

import json
import math
import os
import pkgutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import NamedTuple

from accounts.processes import bare_environment

# Nothing else is passed on, so no real database, Redis or token can be reached.
_INHERITED = ("PATH", "HOME", "LANG", "LC_ALL", "NODE_PATH")


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    at_most: float | None = None  # its target
    at_least: float | None = None

    @classmethod
    def skipped(cls, name: str, reason: str) -> "Figure":
        return cls(name, math.nan, reason)

    @property
    def misses(self) -> bool:
        is_over = self.at_most is not None and self.value > self.at_most
        return is_over or (self.at_least is not None and self.value < self.at_least)

    def __str__(self) -> str:
        if math.isnan(self.value):
            return f"{self.name:60}   skipped: {self.unit}"
        targets = {"most": self.at_most, "least": self.at_least}
        target = "".join(f" (target: at {side} {bound:.3g})" for side, bound in targets.items() if bound is not None)
        return f"{self.name:60}{self.value:10,.{2 if self.value < 10 else 1}f} {self.unit}{target}"


def names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]


def run(name: str, scale: float = 1) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory(prefix="tally-benchmark-") as folder:
        environment = {each: os.environ[each] for each in _INHERITED if each in os.environ} | {
            **bare_environment(),
            "DJANGO_SETTINGS_MODULE": "tally.settings",
            "TALLY_DATA_DIR": folder,
            "TALLY_ENV_FILE": os.devnull,
            "TALLY_OFFLINE": "1",
            "TALLY_RATE_LIMITS": "off",
            "LOG_LEVEL": "error",
        }
        command = [sys.executable, "-m", __name__, name, str(scale), folder]
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
            yield from (Figure(*json.loads(line)) for line in process.stdout or ())
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, name)


def peak_memory() -> float:
    """Of this process so far, in MB."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
