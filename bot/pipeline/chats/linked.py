"""What a link sets off, whichever side it was made from: its announcements, and the entries that waited for it."""

import re
from collections.abc import Mapping
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import links
from accounts.errors import Invalid, NotFound
from accounts.models import ChannelLink, LinkCode, User
from bot import language
from bot.channels import events, pushing_channel, web
from bot.messages import Action, Kind, Reply, conversation_id
from bot.models import InboundMessage, InboundStatus, OutboundMessage, OutboundStatus
from bot.pipeline import inbound, outbox, reach, reading
from bot.pipeline.notices import notify
from bot.pipeline.turn import Turn
from bot.replies import Voice
from bot.tools.registry import is_a_write

_KEPT_FOR = timedelta(days=7)
_MOST_READ = 50
_MOST_KEPT = 10
_ABOUT_LINKING = re.compile(rf"\s*(/.*|{links.CODE}\s*)", re.DOTALL)


def may_be_an_entry(message: InboundMessage) -> bool:
    """As far as can be told without knowing the sender's language."""
    has_a_figure = any(map(str.isdigit, message.text)) and not _ABOUT_LINKING.fullmatch(message.text)
    return message.kind == Kind.FILE or (message.kind in (Kind.TEXT, Kind.EDIT) and has_a_figure)


@transaction.atomic
def link_from_the_web(code: LinkCode, user: User) -> ChannelLink:
    notify(conversation_id(code.channel, code.external_id), complete(code, user), user=user)
    return user.channel_links.get(channel=code.channel, external_id=code.external_id)


@transaction.atomic
def ask_from_the_web(code: LinkCode) -> None:
    """Once for each code and user, however often they ask."""
    chat, question = conversation_id(code.channel, code.external_id), ask_the_chat(code)
    if not OutboundMessage.objects.filter(conversation=chat, buttons__0__data=question.buttons[0].data).exists():
        notify(chat, question, user=None)


def ask_the_chat(code: LinkCode) -> Reply:
    assert code.user
    owner = links.owner_of_chat(code)
    voice = Voice((owner or code.user).locale)
    key = "move" if owner and owner != code.user else "confirm"
    buttons = (
        Action.MOVE.button(voice.say(f"link.{key}_yes"), code.pk, code.user.pk),
        Action.STAY.button(voice.say("button.no"), code.pk, code.user.pk),
    )
    return Reply(voice.say(f"link.{key}", email=code.user.email), buttons)


@transaction.atomic(savepoint=False)
def complete(code: LinkCode, user: User, *, may_move: bool = False) -> Reply:
    """Make the link, and give what its chat should be told."""
    chat, former = conversation_id(code.channel, code.external_id), links.owner_of_chat(code)
    links.link(code, user, may_move=may_move)
    if former != user:
        _clear_for(user, chat, had_an_owner=bool(former))
        _announce(user, "link.announced", chat)
    if former and former != user:
        _announce(former, "link.moved_away", chat)
    voice = Voice(user.locale)
    example = voice.say("example.register_transaction")
    onward = voice.say("link.kept") if _queue_kept(chat, user) else voice.say("link.start", example=example)
    text = voice.say("link.linked", email=user.email, onward=onward)
    return Reply(text, (Action.UNLINK.button(voice.say("button.unlink")),))


@transaction.atomic
def unlink_from_the_web(user: User, which: Mapping[str, object]) -> None:
    """`which` has a chat's `id`, or a `channel` for every chat on it."""
    if not which:
        raise Invalid(_("Name a channel, or a chat's id."), field="channel")
    if not (chosen := user.channel_links.filter(**which)):
        raise NotFound(_("No such chat is linked to your account."), field="channel")
    for link in chosen:
        _unlink(link)


def _unlink(link: ChannelLink) -> None:
    """The phone may be in other hands, so nothing that was waiting for it is sent."""
    chat = conversation_id(link.channel, link.external_id)
    is_open = chat in reach.open_chats(link.user)
    links.unlink(link.channel, link.external_id)
    outbox.withdraw(chat, "The chat was unlinked")
    if is_open:
        notify(chat, Reply(Voice(link.user.locale).say("link.unlinked")), user=link.user)


@transaction.atomic
def follow(move: events.SenderMoved) -> None:
    """Carry a link, and what waits in its chat, to the person's new id. Safe to repeat."""
    if not (old_sender := move.old_sender or _last_writer(move.channel, move.old_phone)):
        return
    old, new = (conversation_id(move.channel, sender) for sender in (old_sender, move.new_sender))
    links.rename_sender(move.channel, old_sender, move.new_sender)
    inbound.waiting().filter(conversation=old).update(conversation=new, sender=move.new_sender)
    unsent = OutboundMessage.objects.filter(status__in=OutboundStatus.still_to_go(), conversation=old)
    unsent.update(conversation=new, inbound=None)  # the message that it answers has the old phone


def _last_writer(channel: str, phone: str) -> str:
    written = InboundMessage.objects.filter(channel=channel, details__phone=phone).order_by("sent_at", "pk")
    return (written.values_list("sender", flat=True).last() or "") if phone else ""


def _clear_for(user: User, chat: str, *, had_an_owner: bool) -> None:
    """What is still to be said here to an earlier owner must not reach the new one."""
    if had_an_owner:
        outbox.withdraw(chat, "The chat was moved to another account")
    unhandled = InboundMessage.objects.filter(conversation=chat).exclude(status=InboundStatus.DONE)
    for earlier in User.objects.filter(pk__in=unhandled.values("user")).exclude(pk=user.pk):
        unhandled.filter(user=earlier).update(conversation=web.session_id(earlier))


def _announce(user: User, key: str, about: str) -> None:
    """Tell the user everywhere else, in case it was not their doing."""
    channel = pushing_channel(about.partition(":")[0])
    text = Voice(user.locale).say(key, channel=channel.title if channel else "", url=f"{settings.SITE_URL}/connect")
    chats = {conversation_id(each.channel, each.external_id) for each in ChannelLink.objects.filter(user=user)}
    for chat in sorted((chats | {web.session_id(user)}) - {about}):
        notify(chat, Reply(text), user=user)


def _queue_kept(chat: str, user: User) -> bool:
    """Give what they wrote as a stranger a second turn. Its row keeps its time and its place in the queue."""
    as_a_stranger = InboundMessage.objects.filter(status=InboundStatus.DONE, conversation=chat, user=None)
    recent = as_a_stranger.filter(
        kind__in=[Kind.TEXT, Kind.EDIT, Kind.FILE], received_at__gt=timezone.now() - _KEPT_FOR
    )
    kept: dict[object, int] = {}
    for message in recent.order_by("pk")[:_MOST_READ]:
        if len(kept) < _MOST_KEPT and _is_worth_a_turn(message, user):
            # Someone who is asked to link often just says it again.
            kept.setdefault(message.pk if message.kind == Kind.FILE else message.text.casefold().strip(), message.pk)
    recent.exclude(pk__in=kept.values()).update(user=user)  # so that no later link takes them up
    return bool(recent.update(status=InboundStatus.PENDING))


def _is_worth_a_turn(message: InboundMessage, user: User) -> bool:
    if may_be_an_entry(message):
        return True
    if _ABOUT_LINKING.fullmatch(message.text):
        return False
    calls = language.parse(message.text, reading.context_alone(Turn(message, user))).calls
    return any(is_a_write(call.name, call.arguments) for call in calls)
