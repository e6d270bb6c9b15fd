"""The state of each part, for /health."""

from typing import Any

from django.conf import settings
from django.db.models import Count, Min
from django.utils import timezone

from accounts import outages
from accounts.connections import release_connection
from bot.channels import telegram, whatsapp
from bot.llm import status
from bot.models import InboundMessage, InboundStatus
from bot.pipeline import inbound, outbox, undelivered
from bot.pipeline.background import workers_are_alive
from bot.pipeline.telegram import is_being_polled


def report() -> dict[str, Any]:
    """It raises when the database is down, which is the one part that Tally cannot serve without."""
    waiting, llm = queue(), status.report()
    on_whatsapp = _whatsapp()
    release_connection()
    parts = {"redis": redis_state(), "whatsapp": on_whatsapp}
    silent = "unknown" if parts["redis"] == "down" else "down"  # heartbeats travel through the cache
    parts["workers"] = "ok" if workers_are_alive() else silent
    parts["telegram"] = settings.TELEGRAM_MODE if telegram.is_set_up() else "off"
    if parts["telegram"] == "polling" and not is_being_polled():
        parts["telegram"] = silent
    parts["database"] = "full" if outages.disk_was_full() else "ok"
    return {
        "status": "degraded" if {"down", "full"} & set(parts.values()) or llm["breaker"] == "open" else "ok",
        **parts,
        "llm": llm,
        "maintenance": settings.DISABLE_AI,
        "queue": waiting,
    }


def queue() -> dict[str, Any]:
    waiting = inbound.waiting().aggregate(count=Count("pk"), oldest=Min("received_at"))
    age = (timezone.now() - waiting["oldest"]).total_seconds() if waiting["oldest"] else 0
    return {
        "waiting": waiting["count"],
        "oldest_waiting_seconds": round(age, 1),
        "parked": InboundMessage.objects.filter(status=InboundStatus.PARKED).count(),
        "unsent": outbox.unsent().count(),
    }


def _whatsapp() -> str:
    if not whatsapp.is_set_up():
        return "off"
    return "down" if undelivered.waiting_for_operator(whatsapp.NAME) else "ok"


def redis_state() -> str:
    if not settings.REDIS_URL:
        return "off"
    import redis  # 7 MB that the default way of running has no use for

    try:
        with redis.Redis.from_url(settings.REDIS_URL, socket_connect_timeout=0.5, socket_timeout=0.5) as client:
            client.ping()
    except redis.RedisError:
        return "down"
    return "ok"
