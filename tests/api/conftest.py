import pytest
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS

from bot.web import schema


@pytest.fixture(scope="session")
def generated():
    """The public schema, and what drf-spectacular complained of while making it."""
    GENERATOR_STATS.reset()
    schema._generated.cache_clear()
    return Client().get("/api/schema").json(), [*GENERATOR_STATS._warn_cache, *GENERATOR_STATS._error_cache]


@pytest.fixture(scope="session")
def openapi(generated):
    return generated[0]
