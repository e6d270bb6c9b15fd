import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS

from bot.web import schema
from tests.household import furnish
from tests.people import Program


@pytest.fixture(scope="session")
def generated():
    """The public schema, and what drf-spectacular complained of while making it."""
    GENERATOR_STATS.reset()
    schema._generated.cache_clear()
    return Client().get("/api/schema").json(), [*GENERATOR_STATS._warn_cache, *GENERATOR_STATS._error_cache]


@pytest.fixture(scope="session")
def openapi(generated):
    return generated[0]


@pytest.fixture
def admin(ana, settings, chat):
    """A superuser with one of everything."""
    settings.RATE_LIMITS = False
    ana.user.is_staff = ana.user.is_superuser = True
    ana.user.save()
    statement = "Fecha;Descripción;Cargo;Abono\n13/03/2026;COMPRA JUMBO;15.000;\n"
    ana.client.post("/api/imports", {"file": SimpleUploadedFile("cartola.csv", statement.encode())})
    furnish(ana)
    ana.says("almuerzo 5000")
    Program(ana.user)
    return ana
