"""Files to facts: what a file is, what a voice note says and what a receipt adds up to.

Nothing here touches the database. The engines are imported on first use, so importing this costs no memory.
"""

from bot.media.errors import NoEngine, Reason, Unreadable

__all__ = ["NoEngine", "Reason", "Unreadable"]
