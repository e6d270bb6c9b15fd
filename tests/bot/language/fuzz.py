"""Fuzzes the message parser. It is not run with the tests, and needs `pip install atheris`.

python -m tests.bot.language.fuzz conversations -max_total_time=120
python -m tests.bot.language.fuzz repetitions -max_total_time=60

The first holds each reading to `properties`. The second looks for a long message that takes too much CPU.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import atheris
import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")

with atheris.instrument_imports(include=["bot.language"]):
    from bot.language import parse

django.setup()

from tests.bot.language import nonsense, properties  # noqa: E402

_SEEDS = 20
_MOST_TIMES_THE_COMMAS = 3


def _cpu_seconds(text, context):
    started = time.process_time()
    parse(text, context)
    return time.process_time() - started


def _timer():
    """Commas make the most tokens and clauses that a message can have, and are read in linear time."""
    context = nonsense.circumstances(nonsense.Dice(b""))
    parse("hola", context)
    allowed = _MOST_TIMES_THE_COMMAS * _cpu_seconds(nonsense.filled("", ",", ""), context)

    def check(dice):
        text = nonsense.repetition(dice)
        assert _cpu_seconds(text, nonsense.circumstances(dice)) < allowed, f"{text[:80]!r} … {text[-40:]!r}"

    return check


def main():
    check = {"conversations": lambda: properties.check_conversation, "repetitions": _timer}[sys.argv[1]]()
    with tempfile.TemporaryDirectory() as corpus:
        for seed in range(_SEEDS):
            Path(corpus, str(seed)).write_bytes(nonsense.seeded_bytes(seed))
        atheris.Setup([sys.argv[0], corpus, *sys.argv[2:]], lambda data: check(nonsense.Dice(data)))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
