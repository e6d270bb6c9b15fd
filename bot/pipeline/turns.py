"""Step 2: take a conversation's lease, and handle its oldest waiting message."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.utils import timezone

from accounts import rate_limits
from accounts.connections import release_connection
from accounts.models import User
from bot.channels import pushing_channel
from bot.correlation import correlated
from bot.messages import Kind
from bot.models import InboundMessage, InboundStatus
from bot.pipeline import act, due, failures, inbound, leases, slow
from bot.pipeline.commit import commit, milliseconds_since
from bot.pipeline.finishing import manner
from bot.pipeline.leases import Lease, LeaseLost
from bot.pipeline.privacy import withholding
from bot.pipeline.turn import Outcome, Plan, Turn, find_sender, plain_voice
from bot.pipeline.understand import understand
from inbox.models import Trace

logger = logging.getLogger(__name__)


class NeedsSlowQueue(Exception):
    """The message is marked as slow and left waiting, and the lease has been let go."""


def take_turn(conversation_id: str, *, may_be_slow: bool = True) -> bool:
    """Run at most one turn. False when the conversation is another worker's, or is resting."""
    lease = leases.acquire(conversation_id)
    if not lease:
        return False
    with failures.sparing_outages(lease), lease.kept_alive():
        _take_oldest(lease, may_be_slow)
    return True


def _take_oldest(lease: Lease, may_be_slow: bool) -> None:
    message = inbound.next_waiting(lease.conversation_id)
    if not message:
        with suppress(LeaseLost):
            lease.release()
        return
    with correlated(message.correlation_id):
        try:
            _attempt(lease, message, may_be_slow)
        except LeaseLost:
            logger.warning("The lease on %s ran out, so this worker committed nothing", lease.conversation_id)


def _attempt(lease: Lease, message: InboundMessage, may_be_slow: bool) -> None:
    if lease.taken_over:
        # A message that kills its worker raises nothing, so this is where its tries are counted.
        failures.count(message, "A worker died or stalled while handling it.")
    if failures.is_spent(message):
        failures.park(lease, message)
        return
    try:
        _handle(lease, message, may_be_slow)
    except (LeaseLost, NeedsSlowQueue):
        raise
    except Exception as error:
        logger.exception("A turn in %s failed", message.conversation_id)
        failures.after_error(lease, message, error)


def _handle(lease: Lease, message: InboundMessage, may_be_slow: bool) -> None:
    if wait := _admit(message):
        lease.release(rest=wait)
        return
    started = time.perf_counter()
    user = find_sender(message.channel, message.sender, message.user_id)
    turn = Turn(message, user) if user else None
    status = InboundStatus.HELD if settings.DISABLE_AI else InboundStatus.DONE
    plan = _maintenance(message, user) if status == InboundStatus.HELD else understand(message, turn)
    timings = {"queued": round((timezone.now() - message.received_at).total_seconds() * 1000, 1)}
    timings["understand"] = milliseconds_since(started)
    trace = Trace(correlation_id=message.correlation_id, timings=timings)

    if slow.is_needed(plan):
        if not may_be_slow:
            inbound.update(message, is_slow=True)
            lease.release()
            raise NeedsSlowQueue
        plan = slow.work_out(turn, plan, lease, trace) if turn else plan
    trace.reading = plan.as_reading()

    finish = act.prepare(turn, plan)
    finish = _with_last_touches(message, turn if status == InboundStatus.DONE else None, plan, finish)
    lease.renew()
    commit(lease, message, user, status, finish, trace)
    logger.info("Turn in %s: %s, %s ms", message.conversation_id, plan.rule, milliseconds_since(started))


def _admit(message: InboundMessage) -> float:
    """Count it against its sender's limit, and show that it is being handled. Gives the seconds that it must wait."""
    channel = pushing_channel(message.channel)
    # A slow one was admitted on the other queue. Where the sender waits, the limit was applied at the door.
    if message.is_slow or not channel:
        return 0
    release_connection()
    if wait := rate_limits.hit(inbound.sender_key(message.channel, message.sender), inbound.SENDER_LIMIT):
        return wait
    channel.acknowledge(message.chat, message.details)
    return 0


def _maintenance(message: InboundMessage, user: User | None) -> Plan:
    notice = plain_voice(user, message.details).say("notice.maintenance")
    return Plan.saying("maintenance", notice) if message.expects_a_reply else Plan.silent("maintenance")


def _with_last_touches(
    message: InboundMessage, turn: Turn | None, plan: Plan, finish: Callable[[], Outcome]
) -> Callable[[], Outcome]:
    """With no turn, the reply is a bare notice."""
    if not turn:
        return withholding.applied(message, finish)
    finish = withholding.applied(message, manner.applied(turn, plan, finish))
    return due.concluded(turn, finish) if message.kind == Kind.DUE else finish
