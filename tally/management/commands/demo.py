import logging
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.errors import TallyError
from tally import demo, startup

_MOST_DAYS = 365


class Command(BaseCommand):
    help = "Add clearly marked sample users, ledgers and conversations, in place of any earlier ones."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--days", type=int, default=183, help="of entries before today (default: 183)")
        parser.add_argument("--remove", action="store_true", help="only take the samples away")

    def handle(self, *args: Any, **options: Any) -> None:
        if not 0 <= options["days"] <= _MOST_DAYS:
            raise CommandError(f"--days is from 0 to {_MOST_DAYS}.")
        startup.migrate()
        if options["remove"]:
            self.stdout.write(f"Sample accounts removed, with all that was theirs: {demo.remove()}.")
            return
        logging.disable(logging.INFO)
        try:
            people = demo.add(options["days"])
        except TallyError as error:
            raise CommandError(error.message) from error
        finally:
            logging.disable(logging.NOTSET)
        self.stdout.write(
            f"Added {people} sample people, marked “demo”. Nobody can sign in as them.\n"
            f"See them at {settings.SITE_URL}/admin/ while `tally serve` runs. `tally demo --remove` takes them away.\n"
            "To see the web app as one of them, run `tally reset_password maya@demo.invalid`, and later delete that "
            "account in its Settings."
        )
