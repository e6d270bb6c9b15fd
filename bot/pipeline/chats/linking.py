"""Linking and unlinking a chat, from that chat."""

import re

from django.conf import settings

from accounts import links
from accounts.errors import NotFound, RateLimited
from accounts.models import LinkCode, User
from bot.channels import pushing_channel
from bot.messages import Action, Kind, Reply
from bot.models import InboundMessage
from bot.pipeline.chats import linked
from bot.pipeline.turn import Outcome, Plan
from bot.replies import Voice

_START = re.compile(r"\s*/start(?:@\w+)?\s+(\S{1,64})\s*", re.IGNORECASE)
_BARE_CODE = re.compile(rf"\s*({links.CODE})\s*")
_ANSWER = re.compile(rf"({Action.MOVE}|{Action.STAY}):([0-9]{{1,18}}):([0-9]{{1,18}})")


def command(text: str) -> str:
    """The command without the bot's name, which Telegram may append: /help for /help@some_bot."""
    return text.strip().lower().partition("@")[0]


def code_in(text: str) -> str:
    return found[1] if (found := _START.fullmatch(text)) else ""


def without_code(text: str) -> str:
    """The text as a transcript may keep it."""
    return "/start ••••••••" if code_in(text) else text


def plan(message: InboundMessage, user: User | None, voice: Voice) -> Plan | None:
    """None unless the message is about this chat's link."""
    if not pushing_channel(message.channel):
        return None
    if answer := _ANSWER.fullmatch(message.button):
        return Plan("link", action=lambda: _answer(message, answer[1], int(answer[2]), int(answer[3]), voice))
    asked = command(message.text) if message.kind == Kind.TEXT else ""
    if user and (message.button == Action.UNLINK or asked == "/unlink"):
        return Plan("unlink", action=lambda: _unlink(message, voice))
    if user and asked == "/link":
        return Plan("link", action=lambda: _invite(message, "link.another_account", voice))
    bare = None if user else _BARE_CODE.fullmatch(message.text)
    if not (code := bare[1] if bare else code_in(message.text)):
        return None
    try:
        links.count_guess(message.channel, message.sender)
    except RateLimited:
        return Plan.saying("link", voice.say("link.too_many_guesses"))
    return Plan("link", action=lambda: _take_code(message, code, voice))


def explain(message: InboundMessage, voice: Voice) -> Plan:
    """The answer to a sender who has no account."""
    if message.kind == Kind.REACTION:
        return Plan.silent("reaction")
    if not pushing_channel(message.channel):  # their account went while the message waited
        return Plan.saying("unlinked", voice.say("notice.inactive"))
    key = "link.how_and_kept" if linked.may_be_an_entry(message) else "link.how"
    return Plan("unlinked", action=lambda: _invite(message, key, voice))


def _invite(message: InboundMessage, key: str, voice: Voice) -> Outcome:
    code = links.code_for_chat(message.channel, message.sender, message.details.get("name", ""))
    steps = voice.say("link.steps", url=f"{settings.SITE_URL}/connect/{code.code}", number=code.number)
    return Outcome(Reply(f"{voice.say(key)}\n\n{steps}"), keeps_question=True)


def _take_code(message: InboundMessage, text: str, voice: Voice) -> Outcome:
    try:
        code = links.take_from_chat(text, message.channel, message.sender, message.details.get("name", ""))
    except NotFound:
        return _invite(message, "link.bad_code", voice)
    if links.status(code) == links.CodeStatus.CONFLICT:
        return Outcome(linked.ask_the_chat(code))
    return _link(code, voice)


def _answer(message: InboundMessage, action: str, code_id: int, user_id: int, voice: Voice) -> Outcome:
    code = links.awaiting_chat(code_id, user_id, message.channel, message.sender)
    if code and action == Action.STAY:
        links.decline(code)
        return Outcome(Reply(voice.say("link.stayed")), keeps_question=True)
    return _link(code, voice)


def _link(code: LinkCode | None, voice: Voice) -> Outcome:
    if not (code and code.user):
        return Outcome(Reply(voice.say("notice.stale_button")), keeps_question=True)
    return Outcome(linked.complete(code, code.user, may_move=True), linked_user=code.user)


def _unlink(message: InboundMessage, voice: Voice) -> Outcome:
    links.unlink(message.channel, message.sender)
    return Outcome(Reply(voice.say("link.unlinked")))
