"""The process in which `tally serve` migrates."""

import sys

import django
from django.core.management import CommandError

from tally import memory

if __name__ == "__main__":
    memory.tune()
    django.setup()
    from tally import startup

    try:
        startup.migrate()
    except CommandError as error:
        sys.exit(str(error))
