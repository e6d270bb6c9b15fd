import os
from collections.abc import Iterable
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db.models import QuerySet

from bot.learning.exporting import training_setting
from inbox import exports
from inbox.models import ChatSession, SessionStatus
from tally import startup
from tally.management.users import user_with_email


class Command(BaseCommand):
    help = "Export conversations and feedback. Training files leave out WhatsApp, and users who opted out."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--format", choices=exports.FORMATS, default="json")
        parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: the standard output")
        parser.add_argument("--no-redact", action="store_true", help="keep names, phones, emails and numbers")
        parser.add_argument("--openai", action="store_true", help="write SFT or DPO in OpenAI's form, and not TRL's")
        parser.add_argument("--status", choices=SessionStatus.values)
        parser.add_argument("--channel")
        parser.add_argument("--user", metavar="EMAIL")
        parser.add_argument("--since", type=date.fromisoformat, metavar="DATE", help="by the last message, in UTC")
        parser.add_argument("--until", type=date.fromisoformat, metavar="DATE", help="that day included")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["openai"] and options["format"] not in ("sft", "dpo"):
            raise CommandError("--openai goes with --format sft or dpo.")
        startup.migrate()
        setting = training_setting(for_openai=options["openai"])
        pieces = exports.export(
            _sessions(options), options["format"], redacted=not options["no_redact"], setting=setting
        )
        if not (path := options["output"]):
            for piece in pieces:
                self.stdout.write(piece, ending="")
            return
        try:
            _write(path, pieces)
        except OSError as error:
            raise CommandError(f"{path} cannot be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote {path}.")


def _sessions(options: dict[str, Any]) -> QuerySet[ChatSession]:
    filters = {name: options[name] for name in ("status", "channel") if options[name]}
    if options["user"]:
        filters["user"] = user_with_email(options["user"])
    if options["since"]:
        filters["last_message_at__gte"] = datetime.combine(options["since"], time.min, UTC)
    if options["until"]:
        filters["last_message_at__lte"] = datetime.combine(options["until"], time.max, UTC)
    return ChatSession.objects.filter(**filters)


def _write(path: Path, pieces: Iterable[str]) -> None:
    """A new file is its owner's alone to read."""
    with open(path, "w", encoding="utf-8", newline="", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.writelines(pieces)
