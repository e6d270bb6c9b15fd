"""Deleting an account with all its data.

Most rows go with their user, by cascade. This takes the rest, and tests/bot/pipeline/test_account_deletion.py fails
for a model that neither reaches.
"""

import logging

from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.connections import leave_no_trace
from accounts.errors import Conflict
from accounts.models import LinkCode, User
from bot.assistant.whatsapp import pairing
from bot.messages import conversation_id
from bot.models import (
    BlockedChat,
    Conversation,
    EvaluationCase,
    InboundMessage,
    OutboundMessage,
    Proposal,
    ProposalStatus,
    Replay,
)
from finance import erasure
from inbox import handover
from inbox.models import ChatMessage, ChatReading, ChatSession, Trace

logger = logging.getLogger(__name__)

_GONE = "(deleted)"


@transaction.atomic
def delete_account(user: User) -> None:
    """All of it goes, or none. A turn that is under way loses its lease, and so writes nothing."""
    _check_may_go(user)
    chats = _chats_of(user)
    Conversation.objects.filter(pk__in=chats).delete()
    _unlearn(EvaluationCase.objects.filter(reply__session__in=chats))
    _forget_chats(user, chats)
    _blank_staff_logs(user, chats)
    pairing.end(user)
    erasure.erase(user)
    logger.info("The account %s is deleted", user.pk)
    User.objects.filter(pk=user.pk).delete()
    transaction.on_commit(leave_no_trace, robust=True)


def _check_may_go(user: User) -> None:
    others = User.objects.exclude(pk=user.pk).filter(is_active=True)
    if user.is_superuser and others.exists() and not others.filter(is_superuser=True).exists():
        raise Conflict(_("This is the site's only owner. Make someone else a superuser first."), reason="last_owner")


def _chats_of(user: User) -> list[str]:
    """Their sessions, and the chats that they have linked or written in, but for one that is now someone else's."""
    linked = {conversation_id(link.channel, link.external_id) for link in user.channel_links.all()}
    written_in = InboundMessage.objects.filter(user=user).values_list("conversation", flat=True).distinct()
    others = ChatSession.objects.exclude(user=user).exclude(user=None)
    anothers = others.filter(pk__in=[*linked, *written_in]).values_list("pk", flat=True)
    owned = ChatSession.objects.filter(user=user).values_list("pk", flat=True)
    return sorted(({*linked, *written_in} - set(anothers)) | set(owned))


def _unlearn(cases: QuerySet[EvaluationCase]) -> None:
    """A change that an admin approved has had personal details removed, and stays in use."""
    if not cases.exists():
        return
    others = EvaluationCase.objects.exclude(pk__in=cases)
    Proposal.objects.filter(cases__in=cases).exclude(cases__in=others).exclude(status=ProposalStatus.APPROVED).delete()
    gone = {f"case-{pk}" for pk in cases.values_list("pk", flat=True)}
    for replay in Replay.objects.all():  # each quotes the cases that it played
        for name in ("fixed", "broken", "unfixed"):
            setattr(replay, name, [told for told in getattr(replay, name) if told["after"]["case_id"] not in gone])
        replay.save(update_fields=["fixed", "broken", "unfixed"])


def _forget_chats(user: User, chats: list[str]) -> None:
    lines = ChatMessage.objects.filter(session__in=chats)
    OutboundMessage.objects.filter(conversation__in=chats).delete()
    for former in {handover.chat_of(chat) for chat in chats} - set(chats):  # it has changed hands since
        notices = OutboundMessage.objects.filter(conversation=former, inbound=None)
        own = set(lines.filter(session__pk__startswith=former).values_list("pk", flat=True))
        notices.filter(
            pk__in=[pk for pk, meta in notices.values_list("pk", "meta") if meta.get("line") in own]
        ).delete()
    InboundMessage.objects.filter(Q(user=user) | Q(conversation__in=chats, user=None)).only("pk").delete()
    lines.only("pk").delete()
    Trace.objects.filter(session__in=chats).only("pk").delete()
    ChatSession.objects.filter(pk__in=chats).delete()
    BlockedChat.objects.filter(pk__in=chats).delete()
    for channel, _colon, external_id in (chat.partition(":") for chat in chats):
        LinkCode.objects.filter(channel=channel, external_id=external_id, user=None).delete()


def _blank_staff_logs(user: User, chats: list[str]) -> None:
    """They keep what staff did, and lose to whom. A chat's id can be a phone number."""
    ChatReading.objects.filter(Q(user=user) | Q(user=None, session_id__in=chats)).update(session_id=_GONE)
    kinds = ContentType.objects.get_for_models(User, ChatSession)
    about = Q(content_type=kinds[User], object_id=str(user.pk)) | Q(
        content_type=kinds[ChatSession], object_id__in=chats
    )
    LogEntry.objects.filter(about).update(object_id=None, object_repr=_GONE, change_message="")
