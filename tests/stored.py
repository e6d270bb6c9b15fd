"""The whole database, for tests of what must not be in it."""

import json

from django.apps import apps


def tables():
    return [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]


def everything_stored():
    rows = {model._meta.label: list(model._base_manager.values()) for model in tables()}
    return json.dumps(rows, default=str, ensure_ascii=False)
