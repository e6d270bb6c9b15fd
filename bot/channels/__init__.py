"""A channel translates and delivers. It never calls the pipeline."""

from bot.channels import telegram
from bot.channels.base import Channel, DeliveryError

__all__ = ["Channel", "DeliveryError", "pushing_channel"]

_PUSHING: dict[str, Channel] = {telegram.NAME: telegram.Telegram()}


def pushing_channel(name: str) -> Channel | None:
    """The channel that delivers replies, or None where the sender waits for them, as on the web."""
    return _PUSHING.get(name)
