from celery import shared_task

from bot.learning import replays
from bot.pipeline.dispatch import dispatcher


@shared_task
def run_replays() -> None:
    pool = dispatcher.pool
    replays.run_waiting(should_stop=lambda: bool(pool and not pool.is_open))
