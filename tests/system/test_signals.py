"""A signal from end to end: a real server, yfinance on the fake Yahoo, and the learner in its own process."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.fakes.markets import FakeMarket
from tests.finance.markets.series import google, rows
from tests.services import wait_until
from tests.system.site import Site

pytestmark = pytest.mark.long


def test_a_signal_is_trained_announced_and_explained(tmp_path):
    today = datetime.now(ZoneInfo("America/New_York")).replace(hour=9, minute=30, second=0, microsecond=0)
    days = [(today - timedelta(days=age), *row) for age, row in enumerate(reversed(rows(google())), 2)][::-1]
    with FakeMarket() as market, Site(tmp_path, YAHOO_API_BASE=market.url) as site:
        market.price("AAPL", days[-1][4], at=days[-1][0], candles={"1d": days})
        site.serve()
        token = site.sign_up("ana@example.com")

        def says(message):
            return site.request("POST", "/chat", token, json={"message": message}).json()

        def chats():
            return str(site.request("GET", "/api/exports/json", token).json()["chats"])

        assert "Te aviso cuando esté listo" in says("señales de AAPL")["reply"]
        wait_until(lambda: "Predicción #1" in chats(), "the model is announced")
        data = site.request("POST", "/api/tools/get_ml_features", token, json={"symbol": "AAPL"}).json()["data"]

        assert (data["prediction_id"], data["has_edge"], len(data["features"])) == (1, False, 11)
        assert data["out_of_sample"]["predictions"] == 886
        assert says("RSI de Apple")["attachments"]
