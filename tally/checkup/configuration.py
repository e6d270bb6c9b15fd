"""Settings that are each allowed, and together are a mistake. A wrong value has stopped Tally before this."""

import difflib
import os
import stat
from collections.abc import Iterator
from urllib.parse import urlsplit

from django.conf import settings
from django.core import mail

from tally import environment

_SHORTEST_SECRET = 16
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_NEEDS = {
    "GOOGLE_CLIENT_ID": "GOOGLE_CLIENT_SECRET",
    "GOOGLE_CLIENT_SECRET": "GOOGLE_CLIENT_ID",
    "TELEGRAM_SECRET": "TELEGRAM_BOT_TOKEN",
    "WAHA_API_KEY": "WAHA_URL",
}


def faults() -> Iterator[str]:
    yield from _misspelt()
    yield from _exposed()
    for name, partner in _NEEDS.items():
        if getattr(settings, name) and not getattr(settings, partner):
            yield f"{name} does nothing without {partner}. Set both, or neither."
    if settings.TELEGRAM_BOT_TOKEN and not settings.TELEGRAM_API_BASE:
        yield "TALLY_OFFLINE keeps Tally from calling Telegram. Unset it, or set TELEGRAM_API_BASE."
    if settings.DISABLE_AI:
        yield "Tally is in maintenance, and only keeps what people write. Unset DISABLE_AI to have it handled."


def mail_faults() -> Iterator[str]:
    try:
        with mail.get_connection():
            pass
    except OSError as error:
        yield f"The mail server cannot be used ({error}). Check the address and the password in EMAIL_URL."


def _misspelt() -> Iterator[str]:
    for name in sorted(os.environ.keys() - environment.asked_for):
        meant = difflib.get_close_matches(name, environment.asked_for, 1, cutoff=0.9)
        if os.environ[name] and meant and not environment.text(meant[0]):
            yield f"{name} is not a setting. If {meant[0]} was meant, rename it."


def _exposed() -> Iterator[str]:
    site = urlsplit(settings.APP_BASE_URL)
    if site.scheme == "http" and site.hostname not in _THIS_MACHINE:
        yield "APP_BASE_URL is plain http, so passwords cross the network in the open. See docs/operating/deploying.md."
    for name in ("SECRET_KEY", "ENCRYPTION_SECRET", "TALLY_METRICS_TOKEN"):
        if site.scheme == "https" and 0 < len(environment.text(name)) < _SHORTEST_SECRET:
            yield f"{name} is short enough to guess. Make one with `openssl rand -hex 32`."
    is_open_to_others = settings.DATA_DIR.stat().st_mode & (stat.S_IXGRP | stat.S_IXOTH)
    for name in ("secret_key", "encryption_secret", "tally.sqlite3"):
        path = settings.DATA_DIR / name
        if is_open_to_others and path.exists() and path.stat().st_mode & (stat.S_IRGRP | stat.S_IROTH):
            yield f"Other users of this machine can read {path}. Run `chmod 600` on it."
