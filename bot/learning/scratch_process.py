"""The other side of `scratch`: makes the database, runs the job in the current folder, and writes its result."""

import os
import pickle
import shutil
import sys
import threading
from pathlib import Path

import django
from django.apps import apps
from django.conf import settings
from django.db import connection

_COST = ("model", "input_tokens", "output_tokens", "cost_micros", "duration_ms", "error", "created_at")


def main() -> None:
    folder = Path.cwd().resolve()
    if not ((folder / "job").is_file() and folder / "data" == settings.DATA_DIR and connection.vendor == "sqlite"):
        sys.exit("This is started by Tally itself, in a scratch folder.")
    threading.Thread(target=_end_with_parent, args=[folder], daemon=True).start()
    django.setup()
    from bot.learning import copying
    from inbox.models import ModelCall

    # Nothing here outlives the run. A copied row may point to one that was left behind.
    connection.settings_dict["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    with connection.schema_editor() as schema:  # much quicker than the migrations
        for model in apps.get_models():
            if model._meta.managed and not model._meta.proxy:
                schema.create_model(model)
    with (folder / "job").open("rb") as job, connection.constraint_checks_disabled():
        function, arguments, spent = pickle.load(job)
        copying.read(job)
    spent.save()
    result = function(*arguments)
    spent.delete()
    (folder / "result").write_bytes(pickle.dumps((result, list(ModelCall.objects.values(*_COST)))))


def _end_with_parent(folder: Path) -> None:
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    main()
