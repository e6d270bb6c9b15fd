import pytest
from django.apps import apps

from bot.pipeline import tasks
from finance.currencies.switching import _figures
from finance.models import DailyRate


def spent(person):
    data = person.calls("get_totals")
    return data["total_minor"], [(each["currency"], each["amount_minor"]) for each in data["unconverted"]]


def test_a_foreign_amount_is_kept_as_typed_and_valued_at_its_days_rate(ana, rate_sources):
    rate_sources.rates = {("USD", "CLP", "2026-03-13"): 950.55, ("USD", "CLP", "2026-03-18"): 1000}

    assert ana.says("libro 20 dólares").startswith("Anoté US$20,00 ($20.000)")
    assert ana.spends("10.10", currency="USD", posted_at="2026-03-15")["value_minor"] == 9601
    ana.spends(1, currency="USD")
    assert len(rate_sources.paths) == 2
    assert str(DailyRate.objects.get(date="2026-03-15").source_date) == "2026-03-13"


def test_the_uf_comes_from_mindicador_and_reaches_other_currencies_through_the_peso(ana, maya, rate_sources):
    rate_sources.uf["2026-03-18"] = 39_700.12
    rate_sources.rates["CLP", "USD", "2026-03-18"] = 0.001

    assert ana.spends("12.5", currency="UF")["value_minor"] == 496_252
    assert maya.spends(1, currency="UF")["value_minor"] == 3970


@pytest.mark.parametrize(
    "outage",
    [
        (503, {}),
        (200, "html"),
        (200, "hang up"),
        (200, []),
        (200, {"rate": 0, "date": "2026-03-18"}),
        (200, {"rate": None}),
    ],
)
def test_with_a_source_down_it_is_listed_apart_until_the_rate_comes(ana, rate_sources, settings, outage):
    rate_sources.outage = outage
    ana.spends(1000)
    ana.spends(20, currency="USD")
    tasks.fetch_rates()
    assert spent(ana) == (1000, [("USD", 2000)])
    assert len(rate_sources.paths) == 1

    rate_sources.outage, rate_sources.rates["USD", "CLP", "2026-03-18"] = None, 900
    settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}  # as after its pause
    tasks.fetch_rates()
    assert spent(ana) == (19_000, [])


def test_offline_the_users_own_rate_serves_and_can_be_undone(ana):
    ana.spends(20, currency="USD", posted_at="2026-03-01")
    ana.calls("set_exchange_rate", currency="USD", rate=900)
    assert spent(ana) == (18_000, [])
    assert ana.calls("convert_currency", amount=1800, currency="CLP", to_currency="USD")["to"]["amount_minor"] == 200

    ana.calls("undo_last_change")
    assert spent(ana) == (0, [("USD", 2000)])


def test_a_stated_cost_beats_any_rate_and_follows_a_correction(ana):
    ana.spends(40, currency="USD", cost=38_000)
    ana.calls("set_exchange_rate", currency="USD", rate=1)
    assert spent(ana) == (38_000, [])

    assert ana.calls("update_last_transaction", patch={"amount": 20})["current"]["value_minor"] == 19_000
    assert ana.calls("update_last_transaction", patch={"currency": "EUR"})["current"]["value_minor"] is None


def test_changing_the_main_currency_converts_every_figure(ana):
    ana.calls("set_bank_balance", bank_balance_minor=1_000_000)
    ana.calls("set_budget", amount_minor=400_000)
    ana.calls("set_goal", name="Viaje", target_minor=2_000_000)
    ana.calls("add_to_goal", amount_minor=500_000)
    ana.calls("add_or_update_debt", debt={"name": "CAE", "balance_minor": 300_000, "minimum_payment_minor": 50_000})
    ana.calls("add_instalment_plan", remaining=2, amount_minor=10_000)
    ana.calls("set_recurring", description="Gimnasio", amount_minor=30_000)
    ana.spends(15_000)
    ana.spends(20, currency="USD")
    assert ana.confirms("set_book_currency", currency="USD")["error"]["details"]["field"] == "rate"

    assert ana.confirms("set_book_currency", currency="USD", rate=1000)["ok"]

    assert [(each["amount"], each["currency"], each["value_minor"]) for each in ana.entries()] == [
        ("15000", "CLP", 1500),
        ("20.00", "USD", 2000),
    ]
    assert ana.balances() == {"Cuenta Principal": 96_500, "CAE": -30_000, "Tarjeta": -2_000}
    assert ana.rows("budgets")[0]["remaining_minor"] == 36_500
    assert ana.rows("goals")[0]["remaining_minor"] == 150_000
    assert ana.rows("debts")[0]["minimum_payment_minor"] == 5_000
    assert ana.calls("get_recurring")["monthly_expenses"]["total_minor"] == 3_000
    assert ana.is_refused("undo_last_change")["details"]["reason"] == "not_undoable"


def test_every_column_in_the_books_currency_is_converted(book):
    models = apps.get_app_config("finance").get_models()
    with_own_currency = {"Entry", "Recurring"}
    columns = {
        (model, field.name)
        for model in models
        for field in model._meta.fields
        if field.name.endswith("_minor") and model.__name__ not in with_own_currency
    }

    assert {(rows.model, column) for rows, names in _figures(book) for column in names} == columns


def test_a_third_currency_keeps_its_value_when_the_main_one_changes(ana, rate_sources):
    rate_sources.rates["EUR", "CLP", "2026-03-10"] = 1100
    ana.spends(100, currency="EUR", posted_at="2026-03-10")
    ana.spends(10, currency="UF", rate=39_000)
    ana.spends(1, currency="UF")
    ana.confirms("set_book_currency", currency="USD", rate=1000)

    assert spent(ana) == (53_900, [])
