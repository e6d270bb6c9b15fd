import gc
import shutil
import uuid
from datetime import UTC, datetime

import pytest
import time_machine
from django.conf import settings as django_settings
from django.core.cache import caches
from hypothesis import settings as hypothesis_settings

from accounts.models import ChannelLink
from bot.tools import registry
from tests import migrated
from tests.factories import UserFactory
from tests.fakes.brave import FakeBrave
from tests.fakes.google import FakeGoogle
from tests.fakes.markets import FakeMarket
from tests.fakes.models import FakeModels
from tests.fakes.rates import FakeRates
from tests.fakes.telegram import FakeTelegram
from tests.fakes.waha import FakeWaha
from tests.fakes.whatsapp import FakeWhatsApp
from tests.people import Person, TelegramChat, WhatsAppChat

gc.set_threshold(20_000)  # as the tally command does
hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(scope="session")
def migrated_sqlite(request):
    """Tests of a first start make a Site of their own."""
    folder = request.config.rootpath / ".pytest_cache" / "d" / "migrated"  # also when the cache plugin is off
    folder.mkdir(parents=True, exist_ok=True)
    return migrated.sqlite_file(folder)


@pytest.fixture(scope="session")
def django_db_keepdb(request, django_db_modify_db_settings):
    """On SQLite, Django is given a copy to keep. It is in a temporary folder."""
    database = django_settings.DATABASES["default"]
    if database["ENGINE"] != "tally.sqlite":
        return False
    shutil.copy(request.getfixturevalue("migrated_sqlite"), database["TEST"]["NAME"])
    return True


@pytest.fixture(autouse=True)
def _empty_cache():
    # A new prefix, and not clear(): parallel test processes share one Redis.
    django_settings.CACHES["default"]["KEY_PREFIX"] = uuid.uuid4().hex
    caches["default"] = caches.create_connection("default")


@pytest.fixture
def clock():
    """Noon on Wednesday 18 March 2026 in Santiago. `clock.shift(seconds)` moves it on."""
    with time_machine.travel(datetime(2026, 3, 18, 15, tzinfo=UTC)) as traveller:
        yield traveller


@pytest.fixture
def ana(db, clock):
    return Person(UserFactory(email="ana@example.com", full_name="Ana Prueba", locale="es-CL"))


@pytest.fixture
def beto(db, clock):
    return Person(UserFactory(email="beto@example.com", locale="es-MX"))


@pytest.fixture
def maya(db, clock):
    return Person(UserFactory(email="maya@example.com", locale="en-US"))


@pytest.fixture
def stranger(db, clock):
    return Person(UserFactory(email="stranger@example.com", locale="en-US"))


@pytest.fixture
def telegram(settings):
    with FakeTelegram() as fake:
        for name, value in fake.settings.items():
            setattr(settings, name, value)
        yield fake


@pytest.fixture
def whatsapp(settings):
    with FakeWhatsApp() as fake:
        for name, value in fake.settings.items():
            setattr(settings, name, value)
        yield fake


@pytest.fixture
def whatsapp_chat(ana, whatsapp):
    """Ana's linked WhatsApp chat."""
    return WhatsAppChat(whatsapp, 81).link(ana)


@pytest.fixture
def waha(settings):
    with FakeWaha() as fake:
        settings.WAHA_URL, settings.WAHA_API_KEY = fake.url, fake.key
        yield fake


@pytest.fixture
def google(settings):
    with FakeGoogle() as fake:
        for name, value in fake.settings.items():
            setattr(settings, name, value)
        yield fake


@pytest.fixture
def rate_sources(settings):
    with FakeRates() as fake:
        settings.FRANKFURTER_API_BASE = settings.MINDICADOR_API_BASE = fake.url
        yield fake


@pytest.fixture
def market(db, settings):
    """Finnhub and CoinGecko. Yahoo is slow to load, so it is off until `settings.YAHOO_API_BASE = market.url`."""
    with FakeMarket() as fake:
        settings.FINNHUB_API_BASE, settings.FINNHUB_API_KEY = fake.url, fake.key
        settings.COINGECKO_API_BASE = fake.url
        yield fake


@pytest.fixture
def brave(settings):
    with FakeBrave() as fake:
        settings.BRAVE_API_BASE, settings.BRAVE_API_KEY = fake.url, fake.key
        yield fake


@pytest.fixture
def model(settings):
    """The primary model, on an OpenAI-like server. A call that the test did not script fails it."""
    with FakeModels() as fake:
        settings.OPENAI_BASE_URL, settings.OPENAI_API_KEY, settings.LLM_MODEL = fake.url, fake.key, "test-model"
        yield fake
    assert not fake.unscripted


@pytest.fixture
def gemini(settings):
    """With `model` too, it is the fallback."""
    with FakeModels(is_gemini=True) as fake:
        settings.GEMINI_API_BASE, settings.GEMINI_API_KEY = fake.url, fake.key
        yield fake
    assert not fake.unscripted


@pytest.fixture
def chat(ana, telegram):
    """Ana's linked Telegram chat."""
    ChannelLink.objects.create(user=ana.user, channel="telegram", external_id="7000000001")
    return TelegramChat(telegram, 7000000001)


@pytest.fixture
def unlinked_chat(db, clock, telegram):
    return TelegramChat(telegram, 7000000002)


@pytest.fixture
def own_tools(monkeypatch):
    """Tools that the test declares are gone after it."""
    monkeypatch.setattr(registry, "_tools", dict(registry._tools))
