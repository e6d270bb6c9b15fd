"""The `tally` command: Django's command line, with plain errors for bad settings."""

import argparse
import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from tally import memory


def main() -> None:
    # Another Django project's variable, left in the shell, must not choose Tally's settings.
    os.environ["DJANGO_SETTINGS_MODULE"] = "tally.settings"
    memory.tune()
    if sys.argv[1:2] == ["serve"]:
        _export_address(sys.argv[2:])
    try:
        settings.INSTALLED_APPS  # noqa: B018 (loads the settings)
    except ImproperlyConfigured as error:
        sys.exit(f"Tally cannot start: {error}")
    execute_from_command_line(sys.argv)


def _export_address(arguments: list[str]) -> None:
    """Where Tally listens decides who may sign up, so the settings must know it before they load."""
    parser = argparse.ArgumentParser(prog="tally serve", add_help=False)
    parser.add_argument("--host")
    parser.add_argument("--port")
    flags, _ = parser.parse_known_args(arguments)
    os.environ.update({name.upper(): value for name, value in vars(flags).items() if value})
