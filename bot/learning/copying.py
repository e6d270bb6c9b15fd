"""Carry rows from the real database, which is only read, to a scratch one."""

import pickle
from collections.abc import Iterable
from typing import IO, Any

from django.apps import apps
from django.db import transaction
from django.db.models import QuerySet

from bot.models import ModelExample, PromptVersion, VocabularyEdition, VocabularyEntry

_AT_A_TIME = 2000


def what_was_taught() -> list[QuerySet[Any]]:
    return [
        VocabularyEntry.objects.all(),
        VocabularyEdition.objects.all(),
        ModelExample.objects.filter(is_active=True),
        PromptVersion.objects.filter(is_active=True),
    ]


def write(selections: Iterable[QuerySet[Any]], file: IO[bytes]) -> None:
    for selection in selections:
        model = selection.model
        columns = [field.attname for field in model._meta.concrete_fields if field.name != "password"]
        rows = selection.order_by("pk").values(*columns)
        # By pages, so that no read stays open for long.
        page = list(rows[:_AT_A_TIME])
        while page:
            pickle.dump((model._meta.label, page), file)
            last = page[-1][model._meta.pk.attname]
            page = list(rows.filter(pk__gt=last)[:_AT_A_TIME]) if len(page) == _AT_A_TIME else []
    pickle.dump(None, file)


@transaction.atomic
def read(file: IO[bytes]) -> None:
    while page := pickle.load(file):
        model = apps.get_model(page[0])
        model._default_manager.bulk_create((model(**row) for row in page[1]), ignore_conflicts=True)
