"""A channel translates and delivers. It never calls the pipeline."""

from bot.channels import telegram, whatsapp
from bot.channels.base import Channel, File, Parcel
from bot.channels.errors import DeliveryError, FetchError, FileTooLarge

__all__ = [
    "Channel",
    "DeliveryError",
    "FetchError",
    "File",
    "FileTooLarge",
    "Parcel",
    "channel_titles",
    "pushing_channel",
    "pushing_channels",
]

_PUSHING: dict[str, Channel] = {each.name: each for each in (whatsapp.WhatsApp(), telegram.Telegram())}


def pushing_channel(name: str) -> Channel | None:
    """The channel that delivers replies, or None where the sender waits for them, as on the web."""
    return _PUSHING.get(name)


def pushing_channels() -> list[Channel]:
    """All of them, whether or not they are set up."""
    return list(_PUSHING.values())


def channel_titles() -> dict[str, str]:
    """What people call each pushing channel, by its name."""
    return {channel.name: channel.title for channel in pushing_channels()}
