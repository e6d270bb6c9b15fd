"""Builds the tables as the archive's release had them, fills them, and migrates on, all in one transaction."""

from dataclasses import dataclass
from pathlib import Path

from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import Error as DatabaseError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from bot.pipeline.upkeep import restored
from tally import releases
from tally.backups import archive, secrets, tables, vacancy
from tally.backups.errors import BackupError


@dataclass(frozen=True)
class Restored:
    header: archive.Header
    rows: int
    migrations: int  # that came after the archive's release
    secrets: list[str]
    withheld: dict[str, int]


def restore(path: Path, *, resume: bool = False, without_secret: bool = False) -> Restored:
    try:
        header, rows = archive.check(path)
        if newer := releases.newer_than_this(header.migrations):
            raise BackupError(
                f"{path} is {newer}. Restore it with the version that made it ({header.release}), or a later one."
            )
        with vacancy.emptied_in_a_transaction():
            _fill(path, _build(header.migrations))
            migrations = _migrate_on()
            restored.release_leases()
            withheld = {} if resume else restored.withhold_repeats()
            connection.check_constraints()
            notes = secrets.put_back(header.secrets, may_lose=without_secret)
    except BackupError as error:
        raise BackupError(f"{error} Nothing was changed.") from error
    except (DatabaseError, OSError) as error:
        raise BackupError(f"The restore failed, and the database is as it was. ({str(error).strip()})") from error
    finally:
        ContentType.objects.clear_cache()
    return Restored(header, rows, migrations, notes, withheld)


def _build(migrations: list[releases.Migration]) -> tables.Models:
    """From the state that the migrations describe, which is ten times as quick as running them."""
    models = tables.at(migrations)
    with connection.schema_editor() as editor:
        for model in models.values():
            if not model._meta.auto_created:  # those come with their owners
                editor.create_model(model)
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in migrations)
    return models


def _fill(path: Path, models: tables.Models) -> None:
    for table in archive.tables(path):
        model = models.pop(table.name, None)
        if not model or set(table.columns) != tables.columns(model).keys():
            raise _misfit(table.name)
        try:
            tables.load(model, table)
        except DatabaseError as error:
            raise BackupError(f"{connection.display_name} refused a row of {table.name}: {error}.") from error
    if models:
        raise _misfit(min(models))
    connection.check_constraints()
    ContentType.objects.clear_cache()


def _misfit(table: str) -> BackupError:
    return BackupError(f"The archive's {table} is not what its migrations make: no release of Tally wrote it.")


def _migrate_on() -> int:
    # PostgreSQL alters no table whose rows still have checks pending, and here no commit runs them.
    executor = MigrationExecutor(connection, lambda *_: connection.check_constraints())
    newest = executor.loader.graph.leaf_nodes()
    if plan := executor.migration_plan(newest):
        executor.migrate(newest, plan)
    call_command("migrate", interactive=False, verbosity=0)  # for what follows it: permissions, and the search index
    return len(plan)
