import pytest

from tests.finance.markets.conftest import cache_on_the_clock  # noqa: F401
from tests.limits.doors import chat_door


@pytest.fixture
def says(request, ana):
    """Parametrised, indirectly, by the door's name."""
    return chat_door(request, request.param)
