"""A group keeps one shared book.

Each member has a conversation of their own there, so their question, their last entry and their undo are theirs.
"""

from dataclasses import replace

from django.conf import settings
from django.core.cache import cache

from accounts import links
from accounts.connections import release_connection
from bot.channels import pushing_channel
from bot.messages import Kind, Message, Reply, member_chat, split_chat
from bot.models import InboundMessage
from bot.pipeline import reading
from bot.pipeline.chats import group_chats, linking
from bot.pipeline.gestures import edits
from bot.pipeline.turn import SILENCE, Outcome, Plan, Turn, find_sender, plain_voice
from bot.replies import Voice
from bot.tools.groups import SMALL_TALK
from finance import queries

_HINT_SECONDS = 86_400
_SURE_ENOUGH = 0.8
# Plans and most questions are what people also say to each other, so those wait until the bot is addressed.
_WHEN_OVERHEARD = {
    *("register_transaction", "split_bill", "update_last_transaction", "delete_last_transaction"),
    *("undo_last_change", "ask_balance"),
}


def admit(message: Message) -> Message | None:
    """The message as it is to be stored, or None for one that is not Tally's to keep."""
    user = find_sender(message.channel, message.sender)
    if message.details.get("not_theirs") and (channel := pushing_channel(message.channel)):
        toast = plain_voice(user, message.details).say("group.not_yours")
        release_connection()
        channel.acknowledge(message.chat, {**message.details, "toast": toast})
        return None
    place, member = split_chat(message.chat)
    if not message.details.get("overheard"):
        return replace(message, chat=member_chat(group_chats.meet(message.channel, place).first_chat, member))
    group = group_chats.find(message.channel, place)
    if not (user and group and message.kind in (Kind.TEXT, Kind.EDIT)):
        return None
    return replace(message, chat=member_chat(group.first_chat, member))


def plan(message: InboundMessage, turn: Turn | None, voice: Voice) -> Plan | None:
    """None for a message that is in no group, or that is to be read as it would be in private."""
    if not message.in_group:
        return None
    if code := linking.code_in(message.text):
        return Plan("link", action=lambda: _cancel_code(code, voice))
    book_id = group_chats.book_id(group_chats.find(message.channel, split_chat(message.chat).place))
    member = turn if turn and turn.user.is_active and turn.book.pk == book_id else None
    if message.is_overheard:
        return _overhear(member) if member else _let_pass(message)
    match linking.command(message.text) if message.kind == Kind.TEXT else "":
        case "/bind" if turn and turn.user.is_active:
            return _bind(turn, book_id)
        case "/unbind" if member:
            return Plan("unbind", action=lambda: _set_book(member, "group.unbound", binds=False))
        case "/start" | "/help" if member:
            return Plan.saying("group_help", _help(member.voice))
        case "/link" | "/unlink" if member:
            return Plan.saying("group_private", voice.say("AUTH_ERROR.private"))
    if not member:
        why_not = "not_a_member" if turn else "stranger"
        return _hint(message, voice, why_not if book_id else "how")
    if message.kind == Kind.UNSUPPORTED or (message.details.get("only_quotes_us") and _is_an_aside(member)):
        return _let_pass(message)
    return None


def _overhear(turn: Turn) -> Plan:
    """Act on what the parser is sure of, and on nothing else. No model reads what was said to other people."""
    found = edits.plan(turn) if turn.message.kind == Kind.EDIT else reading.plan(turn)
    is_an_answer = bool(found.origin) or (found.rule == "cancel" and turn.question)
    names = {call.name for call in found.calls}
    is_clear = found.rule == "edit" or (found.confidence >= _SURE_ENOUGH and not found.needs_yes)
    is_ours = names and names <= _WHEN_OVERHEARD
    return found if is_an_answer or (is_clear and is_ours) else _let_pass(turn.message)


def _is_an_aside(turn: Turn) -> bool:
    """A laugh or a thank-you under one of Tally's messages."""
    if turn.message.kind != Kind.TEXT or turn.question or any(c.isdigit() or c == "?" for c in turn.message.text):
        return False
    return all(call.name in SMALL_TALK for call in reading.plan(turn).calls)


def _let_pass(message: InboundMessage) -> Plan:
    def forget() -> Outcome:
        InboundMessage.objects.filter(pk=message.pk).update(text="")
        return SILENCE

    return Plan("not_for_tally", action=forget)


def _hint(message: InboundMessage, voice: Voice, key: str) -> Plan:
    """Tell someone who cannot use the bot here why not, if they tried to, and once a day."""
    has_tried = not message.details.get("only_quotes_us") or any(map(str.isdigit, message.text))
    # The cache holds the id of the message that got the hint, so that a retry of that one gets it again.
    hinted = f"hinted:{key}:{message.conversation_id}"
    if not has_tried or cache.get_or_set(hinted, message.pk, _HINT_SECONDS) != message.pk:
        return _let_pass(message)
    return Plan.saying("group_hint", voice.say(f"group.{key}", url=f"{settings.SITE_URL}/connect"))


def _bind(turn: Turn, book_id: int | None) -> Plan:
    if book_id and book_id != turn.book.pk:
        return Plan.saying("bind", turn.voice.say("group.taken"))
    if len(queries.members(turn.book)) < 2:
        return Plan.saying("bind", turn.voice.say("group.not_shared"))
    return Plan("bind", action=lambda: _set_book(turn, "group.bound", binds=True))


def _set_book(turn: Turn, key: str, *, binds: bool) -> Outcome:
    message, voice = turn.message, turn.voice
    group_chats.bind(message.channel, split_chat(message.chat).place, turn.book if binds else None)
    return Outcome(Reply(f"{voice.say(key)}\n\n{_help(voice)}" if binds else voice.say(key)))


def _help(voice: Voice) -> str:
    return voice.say("group.help", example=voice.say("example.register_transaction"))


def _cancel_code(code: str, voice: Voice) -> Outcome:
    was_live = links.cancel_code(code)
    return Outcome(Reply(voice.say("group.code_shown")) if was_live else None, keeps_question=True)
