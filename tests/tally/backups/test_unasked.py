"""Nightly backups, and what a start does about another release's database."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from accounts.models import User
from tally import releases, startup
from tally.backups import archive, making, rotation
from tests.factories import UserFactory
from tests.tally.backups.sites import site_in, tally


@pytest.fixture
def made(monkeypatch):
    """The archives that were asked for, which are left empty."""
    paths = []
    monkeypatch.setattr(making, "make", lambda path: (paths.append(path), path.touch()))
    return paths


def test_one_a_night_and_the_oldest_go(old_site, clock, settings, made):
    settings.BACKUPS_KEPT = 2
    MigrationRecorder.Migration.objects.update(applied=datetime(2026, 3, 18, 12, tzinfo=UTC))
    assert "No nightly backup is due" in tally("backup", "--nightly")
    (old_site / "backups" / "mine.jsonl.gz").touch()
    (old_site / "backups" / ".nightly-2026-03-01.jsonl.gz.x.partial").mkdir()

    for day, hour in [(19, 6), (19, 7), (19, 23), (20, 6), (20, 7), (25, 15)]:
        clock.move_to(datetime(2026, 3, day, hour, tzinfo=UTC))
        tally("backup", "--nightly")

    assert [path.name[8:18] for path in made] == ["2026-03-19", "2026-03-20", "2026-03-25"]
    assert {path.name for path in (old_site / "backups").iterdir()} == {
        ".lock",
        "mine.jsonl.gz",
        made[1].name,
        made[2].name,
    }
    settings.BACKUPS_KEPT = 0
    clock.shift(86_400)
    assert rotation.make_nightly() is None


def test_two_schedulers_make_one(settings, tmp_path, made, monkeypatch):
    settings.BACKUP_DIR = tmp_path
    monkeypatch.setattr(rotation, "is_missing", lambda night: not rotation.nightly())

    with ThreadPoolExecutor(8) as schedulers:
        results = list(schedulers.map(lambda _: rotation.make_nightly(), range(8)))

    assert list(filter(None, results)) == made == rotation.nightly()


def test_an_upgrade_that_keeps_failing_pushes_out_no_snapshot(settings, tmp_path, made):
    settings.BACKUP_DIR = tmp_path
    for applied in (30, 40, 50, 51, 51, 51, 51):
        rotation.make_snapshot(applied)

    assert [path.name[17:21] for path in sorted(tmp_path.glob("before-*"))] == ["0040", "0050", "0051"]


@pytest.mark.parametrize("command", ["demo", "worker", "beat", "poll_telegram", "backup --nightly", "doctor"])
def test_a_database_from_a_newer_release_is_refused(old_site, settings, command, capsys):
    settings.REDIS_URL = "" if command == "doctor" else "redis://127.0.0.1:1"
    if command == "poll_telegram":
        settings.TELEGRAM_BOT_TOKEN, settings.TELEGRAM_API_BASE = "1:a", "http://127.0.0.1:1"
    MigrationRecorder.Migration.objects.create(
        app="finance", name="9999_later", applied=datetime(2020, 1, 1, tzinfo=UTC)
    )

    with pytest.raises(CommandError) as refused:
        call_command(*command.split())

    assert "from another version of Tally: it has the migration" in str(refused.value) + capsys.readouterr().out


def test_with_no_snapshot_nothing_is_migrated(old_site, settings):
    MigrationRecorder(connection).record_unapplied("sessions", "0001_initial")
    settings.BACKUP_DIR = old_site / "secret_key" / "backups"

    with pytest.raises(CommandError, match=r"No snapshot, so no migration\. TALLY_BACKUP_DIR"):
        startup.migrate()


@pytest.mark.long
def test_a_start_takes_a_snapshot_which_a_later_release_restores(old_site, tmp_path):
    UserFactory(email="ana@example.com")
    call_command("migrate", "markets", "zero", verbosity=0)
    earlier = releases.applied()

    startup.migrate(), startup.migrate()

    (snapshot,) = (old_site / "backups").glob("before-migrating-*")
    assert set(archive.check(snapshot)[0].migrations) == earlier < releases.applied()
    with site_in(tmp_path / "new"):
        assert "Migrations applied since that release" in tally("restore", snapshot)
        assert (releases.applied(), User.objects.get().email) == (releases.known(), "ana@example.com")
