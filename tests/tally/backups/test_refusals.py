import gzip
import random
import sqlite3
from contextlib import closing

import pytest
from django.core.management import CommandError
from django.db import connection

from tally.backups import archive, vacancy
from tests.stored import everything_stored
from tests.tally.backups.sample import ARCHIVE
from tests.tally.backups.sites import site_in, tally


@pytest.fixture
def new_site(db, tmp_path):
    with site_in(tmp_path / "new") as folder:
        yield folder


def rewritten(path, tables=None, **changes):
    header = archive.check(ARCHIVE)[0].model_copy(update=changes)
    with path.open("wb") as file:
        archive.write(file, header, archive.tables(ARCHIVE) if tables is None else tables)
    return path


def refusal(path):
    with pytest.raises(CommandError, match="Nothing was changed") as refused:
        tally("restore", path)
    return str(refused.value)


def test_a_file_that_is_no_sound_archive(new_site, tmp_path):
    whole, path = ARCHIVE.read_bytes(), tmp_path / "given"
    lines = gzip.decompress(whole).splitlines(keepends=True)
    for content, cause in [
        (b"", "is not an archive"),
        (b"SQLite format 3\0", "is not an archive"),
        (gzip.compress(b'{"entries": []}\n'), "is not an archive"),
        (whole[: len(whole) // 2], "cut short"),
        (whole[:-1], "cut short"),
        (whole + b"more", "checksum"),
        (gzip.compress(b"".join(lines[:-1])), "cut short"),
        (gzip.compress(b"".join(lines[:5] + lines[6:])), "checksum"),
        (gzip.compress(b'{"tally_archive":1}\n'), "its header"),
    ]:
        path.write_bytes(content)
        assert cause in refusal(path)
    for place in random.Random(1).sample(range(10, len(whole)), 40):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        assert "damaged" in refusal(path)
    assert "No such file" in refusal(tmp_path / "missing")
    assert "Is a directory" in refusal(tmp_path)
    assert connection.introspection.table_names() == []


def test_an_archive_from_a_newer_release(new_site, tmp_path):
    later = rewritten(tmp_path / "later", [], release="9.0", migrations=[("finance", "9999_later")])

    assert "finance.9999_later, which this one lacks. Restore it with the version that made it (9.0)" in refusal(later)
    assert "has a new format" in refusal(rewritten(tmp_path / "later", [], tally_archive=2))


def test_a_database_that_is_open_elsewhere_or_is_another_programs(new_site, monkeypatch):
    monkeypatch.setattr(vacancy, "_PATIENCE_SECONDS", 0)
    connection.ensure_connection()
    with closing(sqlite3.connect(new_site / "tally.sqlite3")) as other:
        other.execute("CREATE TABLE recipes (name)")
        assert "in use" in refusal(ARCHIVE)

    assert "not empty: it has the table recipes" in refusal(ARCHIVE)
    assert connection.introspection.table_names() == ["recipes"]


def test_a_database_with_a_user(old_site, ana):
    before = everything_stored()

    assert "not empty: it has users" in refusal(ARCHIVE)
    assert everything_stored() == before


@pytest.mark.long
def test_a_failure_half_way_leaves_the_database_as_it_was(old_site, tmp_path):
    def without_its_users():
        for table in archive.tables(ARCHIVE):
            rows = list(table.rows)
            yield table._replace(rows=[] if table.name == "accounts_user" else rows)

    before = everything_stored()
    with pytest.raises(CommandError, match=r"as it was.*foreign key"):
        tally("restore", rewritten(tmp_path / "orphans", without_its_users()))

    assert everything_stored() == before
