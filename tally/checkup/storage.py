"""The database, the ledgers in it, the disk under it, and its backups."""

import os
import shutil
from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection

from finance import invariants
from finance.models import Book
from tally import encrypted, releases
from tally.backups import rotation

_LEAST_FREE_BYTES = 200 * 1024 * 1024


def database_faults() -> Iterator[str]:
    try:
        applied, damage = releases.applied(), _damage()
    except DatabaseError as error:
        yield f"It does not answer ({error}). Check DATABASE_URL, or TALLY_DATA_DIR."
        return
    if damage:
        yield f"Its file is damaged ({damage}). Stop Tally, keep a copy, and put a backup in with `tally restore`."
    if newer := releases.newer_than_this(applied):
        yield f"It is {newer}. Run that version. To go back from an upgrade, restore the snapshot from before it."
    elif releases.known() - applied:
        yield "It is not up to date. Start `tally serve`, which takes a snapshot and migrates."


def secret_faults() -> Iterator[str]:
    if lost := encrypted.unreadable():
        yield f"These cannot be decrypted: {', '.join(lost)}. Put ENCRYPTION_SECRET back as it was."


def backup_faults() -> Iterator[str]:
    folder = next(each for each in (settings.BACKUP_DIR, *settings.BACKUP_DIR.parents) if each.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        yield f"No backup can be written in {folder}. Correct TALLY_BACKUP_DIR, or that folder's owner."
    elif rotation.is_missing(rotation.last_night() - timedelta(days=1)):
        yield "The last two nights have none. Run `tally backup --nightly`, and check that Tally's scheduler runs."
    for place in dict.fromkeys([settings.DATA_DIR, folder]):
        if (free := shutil.disk_usage(place).free) < _LEAST_FREE_BYTES:
            yield f"The disk of {place} has only {free // 2**20} MB free. Make room, or lower TALLY_BACKUPS_KEPT."


def ledger_faults() -> Iterator[str]:
    faults = [fault for book in Book.objects.iterator() for fault in invariants.faults(book)]
    yield from faults
    if faults:
        yield "Something wrote to the database behind Tally's back, or Tally has a bug. Keep a copy, and report it."


def _damage() -> str:
    if connection.vendor != "sqlite":
        return ""
    with connection.cursor() as cursor:
        (verdict,) = cursor.execute("PRAGMA quick_check(1)").fetchone()
    return "" if verdict == "ok" else " ".join(verdict.split())
