import getpass
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.errors import TallyError
from bot.tools.money.guessing import category_guesser
from finance import books
from finance.access import Access
from finance.models import StatementImport
from finance.money import Money
from finance.statements import imports
from finance.statements.reading.types import DATE_ORDERS, DIRECTIONS
from tally.management.users import user_with_email

_LARGEST = 256 * 2**20  # of Tally's own exports, which outgrow an upload


class Command(BaseCommand):
    help = "Import a bank statement, or one of Tally's own exports, into a user's book, adding only what is missing."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--user", required=True, metavar="EMAIL")
        parser.add_argument("--dry-run", action="store_true", help="Show what would be imported.")
        parser.add_argument("--account", default="", help="Its name. A new one is created.")
        parser.add_argument("--date-order", choices=DATE_ORDERS, default="")
        parser.add_argument("--direction", choices=DIRECTIONS, default="", help="Which way positive amounts go.")
        parser.add_argument("--year", type=int, help="Of the latest row, when the dates have none.")
        parser.add_argument("--currency", default="", help="Of the amounts, when the file names none.")

    def handle(self, *args: Any, **options: Any) -> None:
        user = user_with_email(options["user"])
        try:
            with options["file"].open("rb") as file:
                data = file.read(_LARGEST + 1)
        except OSError as error:
            raise CommandError(f"{options['file']} cannot be read: {error.strerror}.") from error
        if len(data) > _LARGEST:
            raise CommandError("The file is over the limit: 20 MB for a statement, and 256 MB for Tally's own export.")
        try:
            self._import(books.access_of(user), data, options)
        except imports.Unclear as error:
            flag = "--" + error.cause.replace("_", "-")
            raise CommandError(error.message.replace(f"with {error.cause}", f"with {flag}")) from error
        except TallyError as error:
            raise CommandError(error.message) from error

    def _import(self, access: Access, data: bytes, options: dict[str, Any]) -> None:
        names = ("account", "date_order", "direction", "year", "currency")
        prepared = self._prepare(access, data, imports.Answers(**{name: options[name] for name in names}))
        self._describe(prepared)
        if options["dry_run"]:
            self.stdout.write(
                "Would import {imported}; {duplicates} imported before; {matched} matched.".format(**prepared.preview)
            )
            return
        statement = imports.store(access, prepared, options["file"].name)
        done = imports.run(imports.confirm(access, statement.pk).pk, progress=self._progress)
        self.stdout.write(
            f"Imported {done.imported}; {done.duplicates} imported before; {done.matched} matched. Its id is {done.pk}."
        )

    def _prepare(self, access: Access, data: bytes, answers: imports.Answers) -> imports.Prepared:
        try:
            return imports.prepare(access, data, category_guesser(access), answers, own_limit=_LARGEST)
        except imports.Unclear as error:
            if error.cause != "password" or answers.password:
                raise
        # Never an argument, which the shell's history and the list of processes would show.
        password = (
            getpass.getpass("The PDF's password: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
        )
        if not password:
            raise CommandError("The PDF has a password. Type it when asked, or give it on standard input.")
        return self._prepare(access, data, replace(answers, password=password))

    def _describe(self, prepared: imports.Prepared) -> None:
        preview, names = prepared.preview, ", ".join(each["name"] for each in prepared.accounts)
        period = f" from {preview['first_date']} to {preview['last_date']}" if prepared.rows else ""
        self.stdout.write(f"{len(prepared.rows)} rows{period}{f', for {names}' if names else ''}.")
        for total in preview["totals"]:
            money_in, money_out = (Money(total[side], total["currency"]) for side in ("in_minor", "out_minor"))
            self.stdout.write(f"In: {money_in}. Out: {money_out}.")
        for each in prepared.skipped:
            self.stdout.write(f"Line {each.line} left out ({each.reason}): {each.text}")
        for warning in preview["warnings"]:
            details = ", ".join(f"{name} {value}" for name, value in warning.items() if name != "code")
            self.stdout.write(self.style.WARNING(f"Warning: {warning['code']} {details}".strip()))
        for offer in preview["subscriptions"]:
            self.stdout.write(f"Repeats each month: {offer['name']}, {Money(offer['amount_minor'], offer['currency'])}")

    def _progress(self, statement: StatementImport) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"{statement.processed} of {statement.total}", str, ending="\r")
