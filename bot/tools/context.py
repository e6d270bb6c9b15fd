from dataclasses import dataclass
from datetime import date, datetime

from accounts.models import User
from finance.history import Actor
from finance.models import Book


@dataclass(frozen=True)
class ToolContext:
    """Who is calling, and when. Tally supplies it, and no argument can."""

    actor: Actor
    book: Book
    now: datetime

    @property
    def user(self) -> User:
        return self.actor.user

    @property
    def today(self) -> date:
        return self.user.local_time(self.now).date()
