"""The inbox, and the lists beside it. `bot.admin.inbox` adds what needs the bot."""

from inbox.admin import records
from inbox.admin.sessions import ChatSessionAdmin

__all__ = ["ChatSessionAdmin", "records"]
