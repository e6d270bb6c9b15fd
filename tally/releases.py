"""Tells releases apart by their migrations, which is all that a database or an archive knows of them."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec

from django.apps import apps
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]  # its app, and its name


def known() -> set[Migration]:
    """By their files' names, so that a process that migrates nothing loads none of them."""
    packages = {app.label: f"{app.name}.migrations" for app in apps.get_app_configs()}
    return {
        (label, module.name)
        for label, package in packages.items()
        if find_spec(package)
        for module in pkgutil.iter_modules(import_module(package).__path__)
    }


def applied() -> set[Migration]:
    return set(MigrationRecorder(connection).applied_migrations())


def newer_than_this(migrations: Iterable[Migration]) -> str:
    """If one of them is unknown here, the end of a sentence that says so. It may be a later release's, or a fork's."""
    if unknown := sorted(set(migrations) - known()):
        return f"from another version of Tally: it has the migration {'.'.join(unknown[0])}, which this one lacks"
    return ""
