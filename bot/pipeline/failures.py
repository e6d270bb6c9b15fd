"""A message that keeps failing is parked, so that its conversation can move on."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

from accounts import outages
from accounts.text import make_storable
from bot.messages import Reply
from bot.models import Conversation, InboundMessage, InboundStatus
from bot.pipeline import inbound
from bot.pipeline.act import ToolCrashed
from bot.pipeline.commit import commit
from bot.pipeline.gestures import edits
from bot.pipeline.leases import Lease, LeaseLost
from bot.pipeline.model import steps
from bot.pipeline.privacy import passwords, withholding
from bot.pipeline.turn import Outcome, find_sender, plain_voice
from bot.replies.entries import shorten
from bot.tools import executor
from inbox.models import Trace

logger = logging.getLogger(__name__)

_PAUSES = (1, 3)  # seconds before the second try and the third
_TRIES = len(_PAUSES) + 1
_BLAMELESS_FOR = timedelta(hours=1)  # then outages count too, in case it is the message that brings the database down
_HAND_BACK_SECONDS = 0.5


def count(message: InboundMessage, cause: str) -> None:
    message.failures += 1
    message.error = make_storable(cause[:2000])
    inbound.update(message, failures=message.failures, error=message.error)


def is_spent(message: InboundMessage) -> bool:
    return message.failures >= _TRIES


def after_error(lease: Lease, message: InboundMessage, error: Exception) -> None:
    lease.renew()  # a worker that has lost its lease is counted by the one that takes over
    if (outage := outages.behind(error)) and timezone.now() - message.received_at < _BLAMELESS_FOR:
        raise outage
    count(message, type(error).__name__ + ("" if withholding.is_private(message) else f": {error}"))
    if isinstance(error, ToolCrashed):
        executor.log(error.context, withholding.marked(message, [error.result]))
    if is_spent(message):
        park(lease, message)
    else:
        lease.release(rest=_PAUSES[message.failures - 1])


@contextmanager
def sparing_outages(lease: Lease) -> Iterator[None]:
    """Hand the lease back as soon as the database allows. Left to run out, it would count as a worker's death."""
    try:
        yield
    except DatabaseError as error:
        if outages.behind(error):
            outages.note_if_full(error)
            if not _hand_back(lease):
                threading.Thread(target=_hand_back_later, args=(lease,), name="outage", daemon=True).start()
        raise


def _hand_back(lease: Lease) -> bool:
    """Unlike `Lease.release` it fences nothing, so it also serves for a lease that has run out."""
    held = Conversation.objects.filter(pk=lease.conversation_id, lease_token=lease.token)
    try:
        held.update(lease_token=None, busy_until=timezone.now() + timedelta(seconds=_PAUSES[0]))
    except DatabaseError:
        return False
    return True


def _hand_back_later(lease: Lease) -> None:
    while not _hand_back(lease):
        connection.close()
        time.sleep(_HAND_BACK_SECONDS)
    connection.close()


def park(lease: Lease, message: InboundMessage) -> None:
    user = find_sender(message.channel, message.sender, message.user_id)
    said = shorten(passwords.as_shown(message) or message.details.get("file", {}).get("name") or "…")
    key = "notice.parked_partly" if steps.have_written(message) else "notice.parked"
    notice = Outcome(Reply(plain_voice(user, message.details).say(key, text=said)), keeps_question=True)
    trace = Trace(correlation_id=message.correlation_id, reading={"rule": "parked"}, error=message.error)
    try:
        commit(lease, message, user, InboundStatus.PARKED, lambda: notice, trace)
    except LeaseLost:
        raise
    except Exception:
        logger.exception("Parking without a transcript, since that may be what fails")
        commit(lease, message, user, InboundStatus.PARKED, lambda: notice, trace=None)
    logger.error("Parked message %s of %s after %s tries", message.pk, message.conversation_id, _TRIES)


def unpark(message: InboundMessage) -> bool:
    """Queue a parked message again. One that its sender has since edited is closed instead: the edit counted."""
    was_edited = message.ref and edits.versions(message).filter(pk__gt=message.pk, status=InboundStatus.DONE).exists()
    parked = InboundMessage.objects.filter(pk=message.pk, status=InboundStatus.PARKED)
    changed = parked.update(status=InboundStatus.DONE if was_edited else InboundStatus.PENDING, failures=0)
    return bool(changed and not was_edited)
