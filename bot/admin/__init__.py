"""Staff pages that need the bot. Importing a module registers its pages."""

from bot.admin import inbox, learning, queue, trial

__all__ = ["inbox", "learning", "queue", "trial"]
