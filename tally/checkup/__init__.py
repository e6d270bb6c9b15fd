"""What `tally doctor` looks at. Each check gives its faults, and each fault says what to do."""

from collections.abc import Iterator

from django.conf import settings

from bot.assistant import brave
from bot.assistant.whatsapp import checkup as own_whatsapp
from bot.assistant.whatsapp import waha
from bot.channels import whatsapp
from bot.channels.telegram import api as telegram
from bot.llm import endpoints
from bot.media import ocr, speech
from bot.models import ModelProvider
from finance.markets import checkup as markets
from finance.markets.models import PaperAccount
from finance.markets.paper import invariants as paper
from tally.checkup import configuration, services, storage, work


def run() -> Iterator[tuple[str, list[str]]]:
    yield "Settings", list(configuration.faults())
    yield "Database", (faults := list(storage.database_faults()))
    if settings.REDIS_URL:
        yield "Redis", list(work.redis_faults())
    if not faults:
        yield "Encrypted secrets", list(storage.secret_faults())
        yield "Backups and disk", list(storage.backup_faults())
        yield "Queue and workers", list(work.queue_faults())
        yield "Ledgers", list(storage.ledger_faults())
        if PaperAccount.objects.exists():
            yield "Paper accounts", [fault for each in PaperAccount.objects.all() for fault in paper.faults(each)]
        if waha.is_set_up():
            yield "WAHA", list(own_whatsapp.faults())
        if settings.LLM_MODE != "off" and (
            settings.LLM_MODEL or endpoints.from_environment() or ModelProvider.objects.exists()
        ):
            yield "Language models", list(services.model_faults())
    if settings.SENDS_MAIL:
        yield "Mail", list(configuration.mail_faults())
    if brave.is_set_up():
        yield "Web search", list(services.search_faults())
    if speech.is_installed():
        yield "Local voice engine", list(services.engine_faults(speech.load))
    if ocr.is_installed():
        yield "Local receipt engine", list(services.engine_faults(ocr.load))
    if markets.is_wanted():
        yield "Market data", list(markets.faults())
    if telegram.is_set_up():
        yield "Telegram", list(services.telegram_faults())
    if (whatsapp_faults := whatsapp.setup_faults()) is not None:
        yield "WhatsApp", list(whatsapp_faults)
