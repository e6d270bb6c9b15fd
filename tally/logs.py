"""Log formats. Both carry the turn's correlation id, and both remove secrets, tracebacks included."""

import json
import logging
import re
from datetime import UTC, datetime
from functools import cache

from django.conf import settings

from bot.correlation import current_correlation_id

_SECRET_ENDINGS = ("_KEY", "_SECRET", "_TOKEN")  # of a setting's name
_SHORTEST_SECRET = 6  # hiding anything shorter would shred ordinary words
_SECRET_SHAPES = re.compile(
    r"""
    (?<=/bot)\d+(?::|%3A)[\w-]+      # a Telegram token, which is part of every API address
    | (?<=verify_token=)[^&\s]+      # WhatsApp's, which is part of the address that Meta verifies
    | \btally_[a-z]{2}_[\w-]{20,}    # a token that Tally issued
    | (?<=://)[^/\s@:]*:[^/\s@]+(?=@)  # the credentials in an address
    """,
    re.VERBOSE,
)


@cache
def _secret_settings() -> list[str]:
    return [name for name in dir(settings) if name.endswith(_SECRET_ENDINGS)]


def _scrub(text: str) -> str:
    for name in _secret_settings():
        if len(value := getattr(settings, name)) >= _SHORTEST_SECRET:
            text = text.replace(value, "[hidden]")
    return _SECRET_SHAPES.sub("[hidden]", text)


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        turn = f" [{correlation_id}]" if (correlation_id := current_correlation_id()) else ""
        return f"{self.formatTime(record, '%H:%M:%S')} {record.levelname}{turn} {_scrub(super().format(record))}"


class JSONFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _scrub(super().format(record)),
        }
        if correlation_id := current_correlation_id():
            line["correlation_id"] = str(correlation_id)
        return json.dumps(line)
