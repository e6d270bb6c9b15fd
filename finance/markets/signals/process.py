"""Runs the learner in a process of its own, so that scikit-learn's memory and CPU time leave with it."""

import json
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from accounts.processes import bare_environment

MAX_SECONDS = 120

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class LearnerFailed(Exception):
    pass


def learn(columns: Mapping[str, Sequence[float | None]]) -> dict[str, Any]:
    try:
        done = subprocess.run(
            [sys.executable, "-m", "finance.markets.signals.learner"],
            input=json.dumps(columns),
            capture_output=True,
            text=True,
            env=bare_environment() | _ONE_THREAD,
            timeout=MAX_SECONDS,
            check=False,
            cwd=sys.prefix,
        )
    except (subprocess.TimeoutExpired, OSError) as error:
        raise LearnerFailed(str(error)) from error
    if done.returncode:
        raise LearnerFailed(done.stderr.strip().rpartition("\n")[2] or f"It ended with code {done.returncode}.")
    return dict(json.loads(done.stdout))
