"""The tasks that repeat. Celery beat runs them, or with no Redis the ticker inside `tally serve`."""

from datetime import UTC, datetime
from typing import Any

_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
_SECONDS_APART = {
    "bot.pipeline.tasks.queue_jobs": 5,
    "bot.pipeline.tasks.train_signals": 5,
    "bot.pipeline.tasks.resume_imports": 10,
    "bot.learning.tasks.run_replays": 30,
    "bot.pipeline.tasks.queue_recurring": _MINUTE,
    "bot.pipeline.tasks.queue_pulses": _MINUTE,
    "bot.pipeline.tasks.fetch_rates": _MINUTE,
    "bot.pipeline.tasks.check_prices": _MINUTE,
    "bot.pipeline.tasks.score_signals": 10 * _MINUTE,
    "tally.tasks.back_up_nightly": 10 * _MINUTE,  # which looks whether the night's is due
    "bot.pipeline.tasks.purge_expired": _HOUR,
    "bot.pipeline.tasks.expire_old_turns": _HOUR,
    "bot.pipeline.tasks.follow_time_zones": _HOUR,
    "bot.pipeline.tasks.check_splits": _HOUR,
    "bot.pipeline.tasks.archive_old_chat_sessions": _DAY,
}
_WITH_WAHA = {"bot.pipeline.own_whatsapp.tasks.sweep_whatsapp": 2}


def for_beat(*, with_waha: bool) -> dict[str, dict[str, Any]]:
    tasks = _SECONDS_APART | (_WITH_WAHA if with_waha else {})
    return {task.rpartition(".")[2]: _entry(task, seconds) for task, seconds in tasks.items()}


def _entry(task: str, seconds: int) -> dict[str, Any]:
    entry: dict[str, Any] = {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    if seconds >= _DAY:  # due at each start too, since beat forgets its schedule and may be restarted sooner
        entry["last_run_at"] = datetime(2000, 1, 1, tzinfo=UTC)
    return entry
