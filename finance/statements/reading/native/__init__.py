"""Runs the native libraries that open workbooks and PDFs, in a process of their own.

A small file can make them allocate gigabytes or crash, and PDFium is not safe in threads. The process has a limit on
its memory and its time, and takes its input, with any password, on a pipe.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import Any, Literal

from accounts.processes import bare_environment
from finance.statements.reading.types import Unclear, Unreadable

REFUSED = 2  # the process's exit code for a file that it cannot read

_CRASHED = 1  # Python's own, for a fault that is not the file's
_SECONDS = 90


def run(job: Literal["workbook", "pdf"], data: bytes, **options: Any) -> Iterator[Any]:
    """What the module of that name yields for these bytes."""
    request = json.dumps([job, options]).encode() + b"\n" + data
    with tempfile.TemporaryFile() as output:
        try:
            done = subprocess.run(
                [sys.executable, "-m", __name__],
                input=request,
                stdout=output,
                stderr=subprocess.PIPE,
                env=bare_environment() | {"MALLOC_ARENA_MAX": "1"},
                timeout=_SECONDS,
                check=False,
                cwd=sys.prefix,
            )
        except subprocess.TimeoutExpired:
            raise Unreadable("unpacks_too_large") from None
        if done.returncode:
            reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise _failure(job, done.returncode, reason, has_password=bool(options.get("password")))
        output.seek(0)
        yield from map(json.loads, output)


def _failure(job: str, code: int, reason: str, *, has_password: bool) -> Exception:
    if code == _CRASHED:
        return RuntimeError(f"The {job} reader failed: {reason}")
    if code != REFUSED:  # it was killed, at its limit of memory
        return Unreadable("unpacks_too_large")
    if reason != "password":
        return Unreadable(reason)
    if has_password:
        return Unclear("That password does not open the PDF.", cause="password", is_wrong=True)
    return Unclear("The PDF has a password. Give it, with password.", cause="password", is_wrong=False)
