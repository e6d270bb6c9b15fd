"""Staff pages that need the bot. Importing a module registers its pages."""

from bot.admin import inbox, queue

__all__ = ["inbox", "queue"]
