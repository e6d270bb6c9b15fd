"""The process that `run` starts."""

import importlib
import json
import sys
from pathlib import Path

import django
from django.conf import settings

from tally import startup

name, scale, folder = sys.argv[1:]
if not Path(folder).samefile(settings.DATA_DIR) or settings.DATABASES["default"]["ENGINE"] != "tally.sqlite":
    sys.exit("This is started by `tally benchmark`, in a throwaway folder.")
django.setup()
startup.migrate()
for figure in importlib.import_module(f"{__package__}.{name}").measure(float(scale)):
    print(json.dumps(figure), flush=True)
