"""Tally's settings, cut off from the developer's own data and services.

The tests run on SQLite, or on TEST_DATABASE_URL and TEST_REDIS_URL when those are set.
"""

import atexit
import os
import shutil
import tempfile

from tests.environment import OPERATOR_SETTINGS

_folder = tempfile.mkdtemp(prefix="tally-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

for _name in [name for name in os.environ if name.startswith(OPERATOR_SETTINGS)]:
    del os.environ[_name]
os.environ.update(
    TALLY_DATA_DIR=_folder,
    TALLY_ENV_FILE=os.devnull,
    TALLY_OFFLINE="1",
    DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""),
    REDIS_URL=os.environ.get("TEST_REDIS_URL", ""),
)

from tally.settings import *  # noqa: E402, F403
from tally.settings import DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"] == "tally.sqlite":
    # A file, because threads share it; and unsynced, because nothing here has to outlive a power cut.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

CELERY_BROKER_URL = ""  # tests run their own turns; those with real workers start real processes
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or else each new test client lists every static file
