"""Migrating takes seconds, so all the test processes of a checkout copy one migrated SQLite file."""

import fcntl
import hashlib
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.environment import ROOT, clean_environment

_APPS = ("accounts", "bot", "finance", "inbox")


def sqlite_file(folder):
    """Made again when a migration or a dependency changes."""
    sources = sorted(file for app in _APPS for file in (ROOT / app).rglob("migrations/*.py"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in [*sources, ROOT / "constraints.txt"]))
    kept = folder / f"{digest.hexdigest()[:16]}.sqlite3"
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not kept.exists():
            with TemporaryDirectory(dir=folder) as data:
                command = [sys.executable, ROOT / "manage.py", "migrate", "--skip-checks", "--verbosity=0"]
                subprocess.run(command, env=clean_environment(data), check=True)
                (Path(data) / "tally.sqlite3").rename(kept)
    return kept
