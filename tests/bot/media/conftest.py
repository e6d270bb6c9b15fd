import pytest

from bot.media import Unreadable


@pytest.fixture
def refusal():
    """Why a function refuses its arguments."""

    def reason(function, *arguments):
        with pytest.raises(Unreadable) as raised:
            function(*arguments)
        return raised.value.reason

    return reason
