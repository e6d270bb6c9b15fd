import pytest

from tests import services
from tests.fakes.telegram import FakeTelegram
from tests.fakes.whatsapp import FakeWhatsApp
from tests.system.site import Site


@pytest.fixture
def telegram():
    # Hundreds of replies at one a second would take minutes. The outbox's own tests meet the flood control.
    with FakeTelegram(flood_control=False) as fake:
        yield fake


@pytest.fixture
def whatsapp(site):
    """Also sets the site up for it, so ask for it before anything is started."""
    with FakeWhatsApp(flood_control=False) as fake:
        site.environment |= fake.settings
        yield fake


@pytest.fixture
def site(tmp_path, telegram):
    """The default way to run: nothing but `tally serve`."""
    with Site(tmp_path, TALLY_LEASE_SECONDS="5", TELEGRAM_MODE="webhook", **telegram.settings) as site:
        yield site


@pytest.fixture
def redis():
    with services.Redis() as server:
        yield server


@pytest.fixture
def production(site, redis):
    """The same site, on PostgreSQL and Redis."""
    with services.postgresql() as database_url:
        site.environment |= {"DATABASE_URL": database_url, "REDIS_URL": redis.url}
        yield site
