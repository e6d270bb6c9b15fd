from bot.channels.whatsapp.api import NAME, is_set_up
from bot.channels.whatsapp.delivery import WhatsApp
from bot.channels.whatsapp.errors import GraphError
from bot.channels.whatsapp.setup import answer_challenge, is_authentic, setup_faults
from bot.channels.whatsapp.updates import read_webhook

__all__ = [
    "NAME",
    "GraphError",
    "WhatsApp",
    "answer_challenge",
    "is_authentic",
    "is_set_up",
    "read_webhook",
    "setup_faults",
]
