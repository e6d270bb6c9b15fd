from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from inbox import review

_MOST_DAYS = 36_500


class Command(BaseCommand):
    help = "Archive the new and reviewed chat sessions that are idle, except those with staff notes."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--days", type=int, default=review.IDLE_DAYS, help="since the last message (default: 90)")
        parser.add_argument("--dry-run", action="store_true", help="count them, and change nothing")

    def handle(self, *args: Any, days: int, dry_run: bool, **options: Any) -> None:
        if not 0 <= days <= _MOST_DAYS:
            raise CommandError(f"--days must be from 0 to {_MOST_DAYS}.")
        count = review.idle(days).count() if dry_run else review.archive_idle(days)
        sessions = f"{count} session{'' if count == 1 else 's'}"
        self.stdout.write(f"{'Would archive' if dry_run else 'Archived'} {sessions} idle for over {days} days.")
