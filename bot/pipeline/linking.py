"""Linking and unlinking a chat, from that chat."""

import re

from django.conf import settings

from accounts import links
from accounts.errors import Conflict, NotFound, RateLimited
from accounts.models import User
from bot.channels import pushing_channel, web
from bot.messages import Action, Kind, Reply, conversation_id
from bot.models import InboundMessage
from bot.pipeline.notices import notify
from bot.pipeline.turn import Outcome, Plan
from bot.replies import Voice

_START = re.compile(r"\s*/start(?:@\w+)?\s+(\S{1,64})\s*", re.IGNORECASE)
_BARE_CODE = re.compile(r"\s*([0-9a-f]{8})\s*", re.IGNORECASE)


def command(text: str) -> str:
    """The command without the bot's name, which Telegram may append: /help for /help@some_bot."""
    return text.strip().lower().partition("@")[0]


def without_code(text: str) -> str:
    """The text as a transcript may keep it."""
    return "/start ••••••••" if _START.fullmatch(text) else text


def plan(message: InboundMessage, user: User | None, voice: Voice) -> Plan | None:
    """None unless the message is about this chat's link."""
    if not pushing_channel(message.channel):
        return None
    if user and (message.button == Action.UNLINK or (message.kind == Kind.TEXT and command(message.text) == "/unlink")):
        return Plan("unlink", action=lambda: _unlink(message, voice))
    found = _START.fullmatch(message.text) or (None if user else _BARE_CODE.fullmatch(message.text))
    if not found:
        return None
    try:
        links.count_guess(message.channel, message.sender)
    except RateLimited:
        return Plan.saying("link", voice.say("link.too_many_guesses"))
    return Plan("link", action=lambda: _link(message, found[1], voice))


def explain(voice: Voice) -> Plan:
    return Plan.saying("unlinked", voice.say("link.how", url=settings.SITE_URL))


def _link(message: InboundMessage, code: str, voice: Voice) -> Outcome:
    try:
        user = links.link(code, message.channel, message.sender)
    except NotFound:
        return Outcome(Reply(voice.say("link.bad_code", url=settings.SITE_URL)))
    except Conflict:
        return Outcome(Reply(voice.say("link.taken")))
    voice = Voice(user.locale)
    _announce(user, message, voice)
    text = voice.say("link.linked", email=user.email, example=voice.say("example.register_transaction"))
    return Outcome(Reply(text, (Action.UNLINK.button(voice.say("button.unlink")),)), linked_user=user)


def _announce(user: User, message: InboundMessage, voice: Voice) -> None:
    """Tell the user everywhere else, in case the code was not theirs to use."""
    chats = {web.session_id(user)} | {
        conversation_id(each.channel, each.external_id) for each in user.channel_links.all()
    }
    for chat in sorted(chats - {message.conversation_id}):
        notify(chat, Reply(voice.say("link.announced", channel=message.channel.title())), user=user)


def _unlink(message: InboundMessage, voice: Voice) -> Outcome:
    links.unlink(message.channel, message.sender)
    return Outcome(Reply(voice.say("link.unlinked")))
