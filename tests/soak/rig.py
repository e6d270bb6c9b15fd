"""The processes and services under the soak."""

import time
from contextlib import ExitStack

from tests import services
from tests.services import wait_until
from tests.soak import outside
from tests.system.site import Site

LEASE_SECONDS = 5
MODEL_SECONDS = 8


class Rig(ExitStack):
    """`tally serve` alone on SQLite or, in production, with two workers and beat on PostgreSQL and Redis."""

    def __init__(self, folder, *, is_production):
        super().__init__()
        self.folder, self.is_production = folder, is_production
        self.workers = []

    def start(self):
        settings = {"TALLY_LEASE_SECONDS": str(LEASE_SECONDS), "LLM_TIMEOUT_SECONDS": str(MODEL_SECONDS)}
        self.fakes = [self.enter_context(fake()) for fake in (outside.Telegram, outside.WhatsApp, outside.Model)]
        self.telegram, self.whatsapp, self.model = self.fakes
        for fake in self.fakes:
            settings |= fake.settings
        if self.is_production:
            self.postgresql = self.enter_context(services.PostgreSQL())
            self.redis = self.enter_context(services.Redis())
            settings |= {"DATABASE_URL": self.postgresql.url, "REDIS_URL": self.redis.url}
        self.site = self.enter_context(Site(self.folder, TELEGRAM_MODE="webhook", **settings))
        self.server = self.site.serve()
        if self.is_production:
            *self.workers, self.beat = map(self.site.start, ("worker", "worker", "beat"))

    def wait_for_workers(self):
        wait_until(lambda: all(" ready." in worker.latest_output for worker in self.workers), "the workers are up")

    def wait_for_messages_before(self, moment):
        """Until those that came before this `time.monotonic()` have had their turns."""

        def are_handled():
            since = time.monotonic() - moment
            return (health := self.site.health()) and health["queue"]["oldest_waiting_seconds"] <= since

        wait_until(are_handled, "the older messages are handled", seconds=120)
