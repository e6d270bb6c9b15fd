"""Sends a link that resets a password, by mail and to the user's linked chats.

It goes straight to the channel. Staff can read the outbox and the transcript, and the link would give them the account.
"""

import logging

from django.conf import settings
from django.core.mail import send_mail

from accounts import passwords
from accounts.connections import release_connection
from accounts.models import User
from bot.channels import DeliveryError, Parcel, pushing_channels
from bot.messages import Reply
from bot.pipeline import outbox, reach
from bot.pipeline.turn import plain_voice

logger = logging.getLogger(__name__)


def can_use_chats() -> bool:
    return any(channel.is_set_up() for channel in pushing_channels())


def send(user_id: int) -> None:
    """One try each way. Someone who gets nothing asks again."""
    if not (user := User.objects.filter(pk=user_id, is_active=True).first()):
        return
    voice, chats = plain_voice(user, {}), reach.open_chats(user)
    text = voice.say("reset.link", email=user.email, url=passwords.reset_link(user))
    release_connection()
    for chat in chats:
        try:
            if channel := outbox.channel_of(chat):
                channel.send(Parcel(chat.partition(":")[2], Reply(text), locale=voice.locale))
        except DeliveryError as error:
            logger.warning("A link to reset a password did not reach %s: %s", chat, error)
    if settings.SENDS_MAIL:
        try:
            send_mail(voice.say("reset.subject"), text, None, [user.email])
        except OSError as error:
            logger.error("A link to reset a password could not be mailed. Check EMAIL_URL: %s", error)
