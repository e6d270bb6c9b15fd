"""Run a function of Tally's in a process of its own, on a throwaway database.

That process is given none of the real one's addresses: no database, Redis, channel token or mail server. So whatever
a turn does there, it cannot write to a ledger, hold a lock, or reach a person. Only the language model is the real one.
"""

import os
import pickle
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from subprocess import PIPE, Popen, TimeoutExpired
from typing import Any, TypeVar

from django.conf import settings
from django.db.models import QuerySet

from accounts.connections import release_connection
from accounts.errors import Unavailable
from accounts.processes import with_our_imports
from bot.learning import copying, model_access
from inbox.models import ModelCall, Purpose

_Result = TypeVar("_Result")

_POLL_SECONDS = 0.5
# What Python needs to start, and to reach a model through a proxy.
_INHERITED = (
    *("PATH", "HOME", "LANG", "LC_", "TZ", "PYTHON", "VIRTUAL_ENV", "LD_LIBRARY_PATH", "SYSTEMROOT"),
    *("SSL_CERT_", "REQUESTS_CA_BUNDLE", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"),
)


class ScratchFailed(Unavailable):
    pass


def run(
    function: Callable[..., _Result],
    *arguments: Any,
    rows: Iterable[QuerySet[Any]] = (),
    with_model: bool,
    seconds: float,
    while_waiting: Callable[[], None] = lambda: None,
) -> _Result:
    """The database starts with what the bot has been taught, and with `rows`. `while_waiting` may raise, to stop it."""
    with tempfile.TemporaryDirectory(prefix="tally-scratch-") as name:
        folder = Path(name)
        with (folder / "job").open("wb") as job:
            pickle.dump((function, arguments, model_access.spent_so_far()), job)
            copying.write([*copying.what_was_taught(), *(model_access.rows() if with_model else ()), *rows], job)
        environment = _environment(folder) | (model_access.environment() if with_model else {})
        release_connection()
        _wait(folder, environment, seconds, while_waiting)
        result: _Result
        result, model_calls = pickle.loads((folder / "result").read_bytes())
    # What they cost was really spent.
    ModelCall.objects.bulk_create(ModelCall(**call, purpose=Purpose.TEST) for call in model_calls)
    return result


def _environment(folder: Path) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name.upper().startswith(_INHERITED)}
    return inherited | {
        **with_our_imports(),
        "DJANGO_SETTINGS_MODULE": "tally.settings",
        "TALLY_DATA_DIR": str(folder / "data"),
        "TALLY_ENV_FILE": os.devnull,
        "TALLY_OFFLINE": "1",
        "LLM_MODE": "off",
        "TALLY_IMAGE_MODELS": "off",  # a replay must not pay for pictures that nobody sees
        "TALLY_RATE_LIMITS": "off",
        "TALLY_LEASE_SECONDS": "600",
        "TALLY_MAX_AMOUNT": str(settings.MAX_AMOUNT),
        "LOG_LEVEL": "error",
    }


def _wait(folder: Path, environment: dict[str, str], seconds: float, while_waiting: Callable[[], None]) -> None:
    command = [sys.executable, "-m", "bot.learning.scratch_process"]
    deadline = time.monotonic() + seconds
    with (
        (folder / "log").open("wb") as log,
        # Its input stays open and empty: when that closes, it knows that this process is gone.
        Popen(command, env=environment, cwd=folder, stdin=PIPE, stdout=log, stderr=log) as process,
    ):
        try:
            while not _has_ended(process):
                if time.monotonic() > deadline:
                    raise ScratchFailed(f"The run on scratch data was stopped after {seconds:,.0f} seconds.")
                while_waiting()
        finally:
            process.kill()
    if process.returncode:
        last_lines = (folder / "log").read_text("utf-8", "replace").strip().splitlines()[-1:]
        cause = "".join(last_lines)[:300] or f"its process ended with status {process.returncode}"
        raise ScratchFailed(f"The run on scratch data failed: {cause}")


def _has_ended(process: Popen[bytes]) -> bool:
    try:
        process.wait(_POLL_SECONDS)
    except TimeoutExpired:
        return False
    return True
