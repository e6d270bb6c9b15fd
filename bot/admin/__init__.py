"""Staff pages that need the bot. Importing a module registers its pages."""

from bot.admin import queue

__all__ = ["queue"]
