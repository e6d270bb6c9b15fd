import socket
from contextlib import ExitStack
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection

from accounts.invitations import invite_owner
from bot.pipeline.background import Background
from bot.pipeline.telegram import TelegramListener
from bot.pipeline.warm_up import warm_up
from tally import startup
from tally.head_limit import HeadLimitedProtocol
from tally.sqlite import base as sqlite

_LONGEST_REQUEST_SECONDS = 150  # a turn that draws a picture


class Command(BaseCommand):
    help = "Migrate and serve. Without REDIS_URL, also run the workers, the scheduler and Telegram polling."

    def add_arguments(self, parser: CommandParser) -> None:
        # tally.cli turns both into settings before Django loads.
        parser.add_argument("--host", help="where to listen (default: HOST, or 127.0.0.1)")
        parser.add_argument("--port", help="default: PORT, or 8000")

    def handle(self, *args: Any, **options: Any) -> None:
        startup.exit_cleanly_on_signals()
        with ExitStack() as running:
            listener = running.enter_context(_listen())
            startup.migrate_leanly()
            running.enter_context(sqlite.pooled())
            warm_up()
            self._announce()
            if not settings.REDIS_URL:
                running.enter_context(Background(schedule=settings.CELERY_BEAT_SCHEDULE))
            if not settings.REDIS_URL or settings.TELEGRAM_MODE == "webhook":
                running.enter_context(TelegramListener())
            config = uvicorn.Config(
                "tally.asgi:application",
                http=HeadLimitedProtocol,
                lifespan="off",
                log_config=None,
                access_log=False,  # addresses can hold one-time tokens
                server_header=False,
                forwarded_allow_ips=settings.FORWARDED_ALLOW_IPS,
                ws_max_size=settings.DATA_UPLOAD_MAX_MEMORY_SIZE,
                timeout_graceful_shutdown=_LONGEST_REQUEST_SECONDS,
            )
            uvicorn.Server(config).run(sockets=[listener])

    def _announce(self) -> None:
        self.stdout.write(f"Tally is at {settings.SITE_URL}")
        if link := invite_owner():
            self.stdout.write(f"Create the owner's account with this one-time link:\n  {link}")
        if settings.REDIS_URL and settings.TELEGRAM_BOT_TOKEN and settings.TELEGRAM_MODE == "polling":
            self.stdout.write("With REDIS_URL, Telegram is polled by `tally poll_telegram`, and not by this process.")
        self.stdout.flush()
        connection.close()


def _listen() -> socket.socket:
    """Bind first: a second server started by mistake must stop before it replaces the owner's link."""
    family = socket.AF_INET6 if ":" in settings.HOST else socket.AF_INET
    try:
        listener = socket.create_server((settings.HOST, settings.PORT), family=family)
    except OSError as error:
        raise CommandError(f"Cannot listen on {settings.HOST}:{settings.PORT}: {error.strerror}") from error
    # asyncio sets this only on sockets that it made, and without it each reply waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
