import os
import shutil
import threading

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from tests import services
from tests.bot.llm.helpers import records
from tests.fakes.models import FakeModels, says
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


@pytest.fixture(scope="session")
def migrated_postgresql(tmp_path_factory):
    with services.postgresql() as url:
        assert Site(tmp_path_factory.mktemp("migrated"), DATABASE_URL=url).run("migrate").returncode == 0
        yield url


@pytest.fixture
def site(tmp_path, telegram, migrated_sqlite):
    """The default way to run: nothing but `tally serve`."""
    (tmp_path / "data").mkdir(mode=0o700)
    shutil.copy(migrated_sqlite, tmp_path / "data" / "tally.sqlite3")
    with Site(tmp_path, TALLY_LEASE_SECONDS="5", TELEGRAM_MODE="webhook", **telegram.settings) as site:
        yield site


@pytest.fixture
def redis():
    with services.Redis() as server:
        yield server


@pytest.fixture
def production(site, redis, migrated_postgresql):
    """The same site, on PostgreSQL and Redis."""
    server, name = migrated_postgresql.removesuffix("/postgres"), f"site_{site.port}"
    with psycopg.connect(f"{server}/template1", autocommit=True) as connection:
        connection.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        connection.execute(f"CREATE DATABASE {name} TEMPLATE postgres")
    site.environment |= {"DATABASE_URL": f"{server}/{name}", "REDIS_URL": redis.url}
    return site


@pytest.fixture
def page(site):
    names = (os.environ.get("TEST_CHROMIUM", ""), "chromium-headless-shell", "chromium", "chromium-browser")
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "Chromium is not installed: put it on the PATH, or name it in TEST_CHROMIUM"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        # No name resolves, so nothing that the browser does by itself leaves this machine.
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        microphone = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
        browser = playwright.chromium.launch(executable_path=program, args=[rules, *microphone])
        page = browser.new_page(locale="es-CL", timezone_id="America/Santiago", base_url=site.url)
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert not errors


@pytest.fixture
def model(site):
    with FakeModels() as fake:
        site.environment |= {"OPENAI_BASE_URL": fake.url, "OPENAI_API_KEY": fake.key, "LLM_MODEL": "test-model"}
        yield fake


@pytest.fixture
def release(model):
    """Past its script, the model answers nobody until this is set."""
    released = threading.Event()

    def slowly(request):
        released.wait(60)
        return says("Anoté $15.000.") if request["messages"][-1]["role"] == "tool" else records()

    model.otherwise = slowly
    return released
