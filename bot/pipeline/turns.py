"""Step 2: take a conversation's lease, and handle its oldest waiting message."""

import logging
import time
from contextlib import nullcontext, suppress

from django.conf import settings
from django.utils import timezone

from accounts import rate_limits
from accounts.connections import release_connection
from bot.channels import pushing_channel
from bot.correlation import correlated
from bot.messages import Kind
from bot.models import InboundMessage, InboundStatus
from bot.pipeline import act, due, failures, inbound, leases, slow
from bot.pipeline.commit import commit, milliseconds_since
from bot.pipeline.finishing import manner
from bot.pipeline.leases import Lease, LeaseLost
from bot.pipeline.privacy import withholding
from bot.pipeline.turn import Plan, Turn, find_sender, plain_voice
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
    with failures.sparing_outages(lease):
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
    # Where the sender waits for the answer, the limit was applied at the door.
    if not message.is_slow and (channel := pushing_channel(message.channel)):
        release_connection()
        if wait := rate_limits.hit(inbound.sender_key(message.channel, message.sender), inbound.SENDER_LIMIT):
            lease.release(rest=wait)
            return
        channel.acknowledge(message.chat, message.details)

    started = time.perf_counter()
    user = find_sender(message.channel, message.sender, message.user_id)
    turn = Turn(message, user) if user else None
    if settings.DISABLE_AI:
        notice = plain_voice(user, message.details).say("notice.maintenance")
        plan = Plan.saying("maintenance", notice) if message.expects_a_reply else Plan.silent("maintenance")
        status = InboundStatus.HELD
    else:
        plan, status = understand(message, turn), InboundStatus.DONE
    timings = {"queued": round((timezone.now() - message.received_at).total_seconds() * 1000, 1)}
    timings["understand"] = milliseconds_since(started)
    trace = Trace(correlation_id=message.correlation_id, timings=timings)
    if slow.is_needed(plan) and not may_be_slow:
        inbound.update(message, is_slow=True)
        lease.release()
        raise NeedsSlowQueue
    if slow.is_needed(plan) and turn:
        plan = slow.work_out(turn, plan, lease, trace)
    trace.reading = plan.as_reading()

    with lease.kept_alive() if slow.waits_on_a_service(plan) else nullcontext():
        finish = act.prepare(turn, plan)
    if turn and status == InboundStatus.DONE:
        finish = manner.applied(turn, plan, finish)
    finish = withholding.applied(message, finish)
    if turn and message.kind == Kind.DUE and status == InboundStatus.DONE:
        finish = due.concluded(turn, finish)
    lease.renew()
    commit(lease, message, user, status, finish, trace)
    logger.info("Turn in %s: %s, %s ms", message.conversation_id, plan.rule, milliseconds_since(started))
