import logging
import sys
from contextlib import suppress
from io import TextIOWrapper
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import Error as DatabaseError
from django.db import connection

from accounts import outages
from accounts.errors import TallyError
from accounts.models import User
from accounts.regions import DEFAULT_LOCALE, REGIONS
from bot.channels import terminal
from bot.messages import Button
from bot.pipeline.converse import converse
from tally import startup

_FIRST_USER = "terminal@localhost"


class Command(BaseCommand):
    help = "Chat with Tally in the terminal."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--user", metavar="EMAIL", help="who is talking (default: the owner, or the only user)")
        parser.add_argument(
            "--locale", choices=REGIONS, default=DEFAULT_LOCALE, help="for the user made when there is none yet"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        startup.migrate()
        user = _choose_user(options["user"], options["locale"])
        logging.disable(logging.INFO)
        if isinstance(sys.stdin, TextIOWrapper):
            sys.stdin.reconfigure(errors="surrogateescape")  # a bad byte is then refused like any broken character
        if not options["user"] and user.email != _FIRST_USER and User.objects.filter(email=_FIRST_USER).exists():
            self.stdout.write(f"What was typed here before there was an owner is under --user {_FIRST_USER}.")
        if sys.stdin.isatty():
            with suppress(ImportError):
                import readline  # noqa: F401 (gives input() history and editing)
        self.stdout.write(f"Chatting as {user.email} ({user.locale}). /1 presses button 1; /quit leaves.")
        with suppress(EOFError, KeyboardInterrupt):
            self._talk(user)

    def _talk(self, user: User) -> None:
        buttons: tuple[Button, ...] = ()
        while (line := input("> " if sys.stdin.isatty() else "").strip()) != "/quit":
            if not line:
                continue
            try:
                reply = converse(terminal.read_line(user, line, buttons), limited=False).reply
            except TallyError as error:
                self.stderr.write(error.message)
            except DatabaseError as error:
                connection.close()
                self.stderr.write(outages.refusal(error).message)
            else:
                buttons = reply.buttons
                self.stdout.write(terminal.render(reply))


def _choose_user(email: str | None, locale: str) -> User:
    users = User.objects.filter(is_active=True).order_by("pk")
    if email:
        if user := users.filter(email=User.objects.normalize_email(email)).first():
            return user
        raise CommandError(f"No active user has the email {email}.")
    if not User.objects.exists():
        return User.objects.create_user(_FIRST_USER, locale=locale)
    if owner := users.filter(is_superuser=True).first():
        return owner
    if users.count() == 1:
        return users.get()
    raise CommandError("Say who is talking, with --user EMAIL.")
