from celery import shared_task

from bot.learning import replays
from bot.pipeline.dispatch import SlowTask
from bot.pipeline.tasks import until_stopping


@shared_task(base=SlowTask)
def run_replays() -> None:
    replays.run_waiting(should_stop=until_stopping())
