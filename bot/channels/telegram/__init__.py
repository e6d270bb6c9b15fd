from bot.channels.telegram.api import NAME, TelegramError, is_set_up
from bot.channels.telegram.delivery import Telegram
from bot.channels.telegram.setup import connect, fetch_updates, is_authentic
from bot.channels.telegram.updates import read_update

__all__ = [
    "NAME",
    "Telegram",
    "TelegramError",
    "connect",
    "fetch_updates",
    "is_authentic",
    "is_set_up",
    "read_update",
]
