"""Trading in the chat, on the Markets page, in the admin and in the export."""

import json
import re

import pytest

from bot.language import Call
from bot.pipeline.upkeep import account_deletion
from bot.replies import word_offer, word_results
from bot.tools import all_tools, executor, exporting
from bot.web.tools.calls import voice_of
from finance.access import Access, Actor
from finance.markets.models import Alert, PaperOrder, Quote
from tests.accounts.helpers import admin_login
from tests.bot.web.pages import MARKUP, opens, reads
from tests.factories import UserFactory
from tests.fakes.models import calls, says
from tests.finance.markets.trading import holds, on_plan, orders
from tests.people import Person

BUY = {"symbol": "AAPL", "side": "buy", "quantity": 10}
TRADE = {"entry_price": 100, "stop_loss_price": 99}


@pytest.fixture(autouse=True)
def _apple_at_200(market, settings, clock):
    settings.RATE_LIMITS = False
    market.price("AAPL", 200, previous=190)


def access_of(person):
    return Access(Actor(person.user), person.book, person.user.date_joined)


def furnish(person):
    orders(person, "buy", 10)
    orders(person, "sell", "0.5")
    orders(person, "buy", 5, limit_price="150.125")
    person.calls("create_alert", symbol="AAPL", condition="==", price=250, message=MARKUP)
    person.calls("add_to_watchlist", symbol="AAPL")


@pytest.mark.parametrize("locale", ["es-CL", "en-US"])
def test_every_result_offer_and_refusal_is_worded(locale):
    context = access_of(Person(UserFactory(locale=locale)))
    lists = ("get_portfolio", "get_pending_orders", "get_trade_history", "list_alerts", "get_watchlist")
    placed = ({}, {"side": "sell", "quantity": 1}, {"stop_price": 250, "limit_price": 251})
    refused = ({"quantity": 999}, {"side": "sell"}, {"order_type": "limit"}, {"quantity": 0})
    alert = {"symbol": "AAPL", "price": 250, "message": "ya"}
    for name, given in [
        *((name, {}) for name in lists),
        *(("create_paper_order", BUY | terms) for terms in placed + refused),
        *(("create_alert", alert | {"condition": each}) for each in (">=", "<=")),
        *(("add_to_watchlist", {"symbol": each}) for each in ("AAPL", "AAPL", "MSFT")),
        *((name, {}) for name in lists),
        *((name, {"symbol": "AAPL"}) for name in 2 * ("cancel_paper_order", "delete_alert", "remove_from_watchlist")),
        ("delete_alert", {"alert_id": 10**6}),
        ("calculate_position_size", TRADE | {"capital": 10_000}),
        *(("calculate_risk_reward", TRADE | {"take_profit_price": each}) for each in (103, 98)),
    ]:
        result = executor.execute(context, executor.admit(context, name, given, confirmed=True))
        said = [word_results(voice_of(context), [result]).text]
        if executor.get_tool(name).writes:
            said.append(word_offer(voice_of(context), [Call(name, given)], "", {}).text)
        print(*said, sep="\n")
        assert not re.search(r"[{}_]|None|\dE|isn't valid|no es válido|failed|falló", " ".join(said)), said


def test_the_offer_states_the_whole_order_and_a_no_places_nothing(ana):
    order = "compra 10 acciones de Apple con límite de 201,1255"
    assert ana.says(order).splitlines() == [
        "¿Pongo esta orden simulada: comprar 10 AAPL, con límite de US$201,1255?",
        "Se ejecutaría ahora, por unos US$2.000,00.",
        "Último precio: US$200,00 (Finnhub, hoy, 12:00).",
        "Es dinero ficticio: Tally no opera con dinero real ni da consejos de inversión.",
    ]
    ana.presses("No")
    assert not PaperOrder.objects.exists()
    ana.says(order)
    offer = ana.last
    assert "compra de 10 AAPL a US$200,00" in ana.presses("Sí")
    ana.presses("Sí", offer)
    assert holds(ana) == ("98000.00", {"AAPL": ("10", "200")})


@pytest.mark.long
def test_a_models_order_waits_for_a_yes(maya, model, settings):
    settings.LLM_MODE = "always"
    model.will(calls("create_paper_order", **BUY))
    assert "about $2,000.00" in maya.says("get me ten of those")
    assert not PaperOrder.objects.exists()
    assert "filled" in maya.says("yes")


def test_a_tool_above_the_plan_is_not_offered_and_its_plan_is_named(maya, model, settings):
    on_plan(maya, "free")
    assert maya.says("paper buy 10 AAPL") == "That comes with the pro plan."
    assert not model.requests
    settings.LLM_MODE = "always"
    model.will(calls("get_portfolio"), says(""))
    assert maya.says("how are my pretend holdings doing").endswith("That comes with the pro plan.")
    above = {tool.name for tool in all_tools() if not tool.is_available_to(maya.user)}
    assert not any(name in json.dumps(model.requests[0]["tools"]) for name in above)
    assert re.search("the pro plan, which they lack: .*create paper order", model.system)


class TestThePage:
    def test_shows_what_is_stored_and_asks_no_source(self, ana, stranger, market):
        furnish(ana)
        market.store_candles("AAPL", [(190, 205, 188, 201, 1000), (201, 202, 195, 196, None)])
        market.calls.clear()

        text = reads(ana, "/markets")
        for shown in (
            *("US$200,00 USD +5,26% Finnhub · hoy, 12:00", "USD · Yahoo Finance · hoy, 12:00", "US$750,63 reservados"),
            *(
                "9,5 a un promedio de US$200,00",
                "Comprar 5 AAPL, con límite de US$150,125",
                "Cuando AAPL cruce US$250,00",
            ),
            *("Venta de 0,5 AAPL", "ni da consejos de inversión"),
        ):
            assert shown in text
        page = opens(ana, "/markets").text
        assert (page.count('<rect x="-0.3"'), page.count('class="fallen"'), MARKUP in page) == (2, 1, False)
        assert "US$" not in reads(stranger, "/markets")
        assert "9.5" not in reads(stranger, "/markets", symbol="AAPL")
        assert not market.calls

    @pytest.mark.long
    def test_on_the_free_plan_and_with_no_source_or_price(self, maya, settings):
        furnish(maya)
        Quote.objects.all().delete()
        settings.FINNHUB_API_KEY = settings.COINGECKO_API_BASE = ""
        assert "Total value — " in reads(maya, "/markets", timeframe="never")
        text = reads(on_plan(maya, "free"), "/markets")
        assert all(shown in text for shown in ("No source of market data", "No price yet", "come with the pro plan"))
        assert "$" not in text
        for typed in (MARKUP, "\x00", "USD/USD", "x" * 500):
            assert MARKUP not in opens(maya, "/markets", symbol=typed).text

    def test_gets_results_and_refusals_in_the_users_words(self, ana):
        assert (
            "Agregué AAPL"
            in ana.post("/api/tools/add_to_watchlist?worded=1", {"symbol": "AAPL"}).json()["meta"]["text"]
        )
        error = ana.post("/api/tools/create_paper_order?worded=1", BUY | {"quantity": 999}).json()["error"]
        assert "necesita US$199.800,00, y hay US$100.000,00" in error["message"]


@pytest.mark.long
def test_staff_can_read_it_all_and_it_is_exported_and_deleted_with_its_user(ana):
    furnish(ana)
    UserFactory(email="owner@example.com", is_staff=True, is_superuser=True)
    admin = admin_login("owner@example.com")
    for model in ("paperaccount", "paperorder", "trade", "alert", "watchedsymbol"):
        assert "ana@example.com" in admin.get(f"/admin/markets/{model}/", {"q": "ana@"}).text
    assert "9.5" in admin.get(f"/admin/markets/paperaccount/{ana.user.paper_account.pk}/change/").text

    with exporting.export(access_of(ana), "json").file as file:
        markets = json.load(file)["markets"]
    assert [len(markets[name]) for name in ("positions", "orders", "alerts", "watchlist")] == [1, 3, 1, 1]
    assert (markets["cash"], markets["orders"][0]["trade"]["price"]) == ("98100.00", "200")

    account_deletion.delete_account(ana.user)
    assert not PaperOrder.objects.exists()
    assert not Alert.objects.exists()
