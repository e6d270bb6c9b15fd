from bot.channels.telegram.api import TelegramError, is_set_up
from bot.channels.telegram.delivery import Telegram
from bot.channels.telegram.setup import connect, fetch_updates, is_authentic, link_url
from bot.channels.telegram.updates import NAME, read_update

__all__ = [
    "NAME",
    "Telegram",
    "TelegramError",
    "connect",
    "fetch_updates",
    "is_authentic",
    "is_set_up",
    "link_url",
    "read_update",
]
