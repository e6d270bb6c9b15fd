"""What a worker can be woken for. Those that repeat are listed in `tally.schedule`."""

from collections.abc import Callable

from celery import shared_task

from accounts import invitations, links, sign_ins
from accounts.api import idempotency
from bot.assistant import findings
from bot.assistant.scheduling import runs, zones
from bot.assistant.whatsapp import sends as whatsapp_sends
from bot.pipeline import inbound, sending, turns
from bot.pipeline.chats import reset_links
from bot.pipeline.dispatch import SlowTask, dispatcher
from bot.pipeline.due import jobs, pulses, recurring
from bot.pipeline.files import statements
from bot.pipeline.finishing import nudges
from bot.pipeline.markets import prices, signals
from bot.pipeline.privacy import withholding
from bot.pipeline.upkeep import expiry
from bot.tools import confirmations
from finance import sharing
from finance.currencies import fetching
from finance.markets import alerts
from finance.markets.signals import predictions
from finance.statements import imports
from inbox import attachments, review


@shared_task
def run_turn(conversation_id: str) -> None:
    """Run one turn and requeue the rest, so that a long backlog in one chat delays no other."""
    try:
        if turns.take_turn(conversation_id, may_be_slow=False):
            _carry_on(conversation_id)
    except turns.NeedsSlowQueue:
        dispatcher.wake(run_slow_turn, conversation_id)


@shared_task(base=SlowTask)
def run_slow_turn(conversation_id: str) -> None:
    if turns.take_turn(conversation_id):
        _carry_on(conversation_id)


def _carry_on(conversation_id: str) -> None:
    # Asked after the lease is let go: a message that came while it was held could not wake anyone.
    if inbound.has_waiting(conversation_id):
        dispatcher.wake(run_turn, conversation_id)
    sending.send_due(conversation_id)


@shared_task
def send_replies(conversation_id: str) -> None:
    sending.send_due(conversation_id)


@shared_task(base=SlowTask)
def send_reset_link(user_id: str) -> None:
    reset_links.send(int(user_id))


@shared_task
def queue_recurring() -> None:
    recurring.queue_due()


@shared_task
def queue_jobs() -> None:
    for conversation_id in jobs.queue_due():
        dispatcher.wake(run_turn, conversation_id)


@shared_task
def queue_pulses() -> None:
    for conversation_id in pulses.queue_due():
        dispatcher.wake(run_turn, conversation_id)


@shared_task
def follow_time_zones() -> None:
    zones.follow()


@shared_task
def fetch_rates() -> None:
    fetching.catch_up()


@shared_task
def archive_old_chat_sessions() -> None:
    review.archive_idle()


@shared_task(base=SlowTask)
def run_import(import_id: str) -> None:
    imports.run(int(import_id), should_stop=until_stopping())


@shared_task(base=SlowTask)
def resume_imports() -> None:
    imports.resume_stalled(should_stop=until_stopping())
    statements.announce_finished()


@shared_task(base=SlowTask)
def train_signals() -> None:
    signals.train_and_tell(should_stop=until_stopping())


@shared_task(base=SlowTask)
def score_signals() -> None:
    predictions.keep_up(should_stop=until_stopping())


@shared_task(base=SlowTask)
def check_prices() -> None:
    prices.check_prices(until_stopping())


@shared_task(base=SlowTask)
def check_splits() -> None:
    prices.check_splits(until_stopping())


@shared_task(base=SlowTask)
def expire_old_turns() -> None:
    expiry.expire(until_stopping())


def until_stopping() -> Callable[[], bool]:
    pool = dispatcher.pool
    return lambda: bool(pool and not pool.is_open)


@shared_task
def purge_expired() -> None:
    """Each of these modules keeps rows for a time of its own, and deletes those that have outlived it."""
    alerts.purge_expired()
    attachments.purge_expired()
    confirmations.purge_expired()
    findings.purge_expired()
    idempotency.purge_expired()
    imports.purge_expired()
    invitations.purge_expired()
    links.purge_expired()
    nudges.purge_expired()
    runs.purge_expired()
    sharing.purge_expired()
    sign_ins.purge_expired()
    whatsapp_sends.purge_expired()
    withholding.purge_expired()
