"""Recurring entries, the forecast, and whether a purchase fits."""

from datetime import date
from itertools import islice

import pytest

from finance.models import Recurring
from finance.planning import occurrences


@pytest.mark.parametrize(
    ("frequency", "starts_on", "dates"),
    [
        ("monthly", "2026-01-31", ["2026-01-31", "2026-02-28", "2026-03-31", "2026-04-30"]),
        ("monthly", "2028-01-30", ["2028-01-30", "2028-02-29", "2028-03-30", "2028-04-30"]),
        ("semimonthly", "2026-01-20", ["2026-01-31", "2026-02-15", "2026-02-28", "2026-03-15"]),
        ("biweekly", "2025-12-19", ["2026-01-02", "2026-01-16", "2026-01-30", "2026-02-13"]),
        ("yearly", "2024-02-29", ["2026-02-28", "2027-02-28", "2028-02-29", "2029-02-28"]),
    ],
)
def test_a_day_that_a_month_lacks_falls_on_its_last_and_then_returns(frequency, starts_on, dates):
    start = date.fromisoformat(starts_on)
    rule = Recurring(frequency=frequency, starts_on=start, day_of_month=start.day)

    assert [str(day) for day in islice(occurrences.starting(rule, date(2026, 1, 1)), 4)] == dates


def flows(person):
    return [
        (each["due_date_iso"][5:], each["name"], each["amount_minor"]) for each in person.calls("get_forecast")["flows"]
    ]


@pytest.fixture
def ana(ana):
    ana.calls("set_bank_balance", bank_balance_minor=500_000)
    ana.calls("set_recurring", description="Arriendo", amount_minor=400_000, day_of_month=20)
    return ana


def test_a_rule_makes_no_entry_and_adds_up_by_the_month(ana):
    ana.calls("set_recurring", description="Feria", amount_minor=12_000, weekday=5)
    ana.calls("set_recurring", description="Sueldo", amount_minor=450_000, type="INCOME", frequency="semimonthly")
    data = ana.calls("get_recurring")

    assert (data["monthly_expenses"]["total_minor"], data["monthly_income"]["total_minor"]) == (452_000, 900_000)
    assert [rule["category"] for rule in data["recurring"]] == ["Vivienda", "Supermercado", "Sueldo"]
    assert ana.ledger() == []


@pytest.mark.parametrize(("parent", "heir"), [({}, "other"), ({"parent": "health"}, "health")])
def test_it_leaves_a_category_that_is_removed(ana, parent, heir):
    ana.calls("add_category", name="Zumba", **parent)
    ana.calls("set_recurring", description="Clases", amount_minor=20_000, day_of_month=18, category="Zumba")
    rule = ana.book.recurring.filter(name="Clases")

    ana.calls("remove_category", name="Zumba")
    ana.calls("undo_last_change")
    assert rule.get().category.name == "Zumba"

    ana.calls("remove_category", name="Zumba")
    ana.calls("settle_recurring", recurring_id=rule.get().pk)
    assert ana.ledger() == [f"-20000 {heir}"]


def test_one_typed_by_hand_settles_it_until_it_is_undone(ana):
    ana.says("estacionamiento 2000")
    ana.says("pagué el arriendo 405 lucas")
    assert flows(ana) == [("04-20", "Arriendo", -400_000)]

    ana.says("deshacer")
    assert flows(ana)[0] == ("03-20", "Arriendo", -400_000)


def test_a_late_one_is_still_to_be_paid_until_it_is_skipped(ana):
    assert flows(ana.on("2026-03-23"))[0] == ("03-23", "Arriendo", -400_000)

    ana.calls("settle_recurring", recurring_id=ana.rows("recurring")[0]["id"], paid=False)
    assert flows(ana)[0][0] == "04-20"


def test_the_forecast_has_each_obligation_once_and_its_lowest_point(ana):
    ana.calls("set_recurring", description="Sueldo", amount_minor=600_000, type="INCOME", day_of_month=31)
    ana.calls("update_account", account="Visa", closing_day=25, due_day=10)
    ana.calls("set_recurring", description="Netflix", amount_minor=9_000, day_of_month=22, account="Visa")
    ana.spends(90_000, account="Visa", instalments=3)
    ana.spends(7_000, account="Visa")
    ana.calls(
        "add_or_update_debt",
        debt={"name": "CAE", "balance_minor": 200_000, "minimum_payment_minor": 150_000, "due_day_of_month": 25},
    )
    ana.calls("pay_debt", name="CAE", amount=20_000)
    ana.calls("set_recurring", description="Propinas", amount_minor=1_000, weekday=0, account_kind="cash")

    assert flows(ana) == [
        ("03-20", "Arriendo", -400_000),
        ("03-25", "CAE", -130_000),
        ("03-31", "Sueldo", 600_000),
        ("04-10", "Netflix", -9_000),
        ("04-10", "Visa", -37_000),
        ("04-20", "Arriendo", -400_000),
        ("04-25", "CAE", -50_000),
        ("04-30", "Sueldo", 600_000),
        ("05-10", "Netflix", -9_000),
        ("05-10", "Visa", -30_000),
    ]
    data = ana.calls("get_forecast")
    assert (len(data["days"]), data["lowest"]) == (60, {"date": "2026-03-25", "balance_minor": -50_000})
    obligations = ana.calls("simulate_purchase", purchase={"amount_minor": 1})["next_obligations"]
    assert [(each["due_date_iso"][5:], each["name"], -each["amount_minor"]) for each in obligations] == [
        flow for flow in flows(ana)[:5] if flow[2] < 0
    ]


@pytest.mark.parametrize(
    ("cap", "price", "reasons"),
    [
        (100_000, 100_000, []),
        (50_000, 50_001, ["over_variable_cap"]),
        (200_000, 100_001, ["bank_short_of_obligations"]),
        (50_000, 100_001, ["over_variable_cap", "bank_short_of_obligations"]),
    ],
)
def test_each_failed_test_is_a_reason_and_cash_never_counts(ana, cap, price, reasons):
    ana.calls("set_account_balance", account_kind="cash", balance_minor=9_000_000)
    ana.calls("set_budget_cap", variable_cap_minor=cap, effective_month="2026-03")
    purchase = {"amount_minor": price, "date_iso": "2026-03-18", "category": "shopping", "description": "tele"}
    data = ana.calls("simulate_purchase", purchase=purchase, assumptions={"include_cash": False})

    assert (data["affordable"], data["reasons"], data["variable_remaining_minor"]) == (not reasons, reasons, cap)


@pytest.mark.parametrize(
    ("description", "category", "amount", "settles"),
    [
        ("seguro", "transport", 42_000, True),
        ("seguro del auto", "other", 40_000, True),
        ("bencina auto", "transport", 40_000, False),
        ("seguro", "health", 40_000, False),
        ("seguro auto", "transport", 4_000, False),
    ],
)
def test_only_an_entry_that_is_plainly_it_settles_a_rule(ana, description, category, amount, settles):
    ana.calls("set_exchange_rate", currency="UF", rate=40_000)
    ana.calls(
        "set_recurring",
        description="Seguro auto",
        amount_minor=10_000,
        currency="UF",
        category="transport",
        day_of_month=20,
    )

    assert bool(ana.spends(amount, category, description=description)["recurring_id"]) is settles


def test_moving_a_rules_day_keeps_its_month_and_what_was_paid(ana):
    ana.calls("set_recurring", description="Patente", amount_minor=5, frequency="yearly", starts_on="2026-09-10")
    ana.spends(400_000, "housing", description="arriendo")
    moved = [
        ana.calls("set_recurring", description=name, day_of_month=28)["recurring"] for name in ("Patente", "Arriendo")
    ]

    assert [rule["next_date"] for rule in moved] == ["2026-09-28", "2026-04-28"]


def test_a_late_minimum_is_due_today_and_paying_it_does_not_cancel_the_next(ana):
    debt = {"name": "CAE", "balance_minor": 900_000, "minimum_payment_minor": 50_000, "due_day_of_month": 16}
    ana.on("2026-03-01").calls("add_or_update_debt", debt=debt)

    def minimums():
        return [day for day, name, _ in flows(ana.on("2026-03-18")) if name == "CAE"]

    assert minimums() == ["03-18", "04-16", "05-16"]
    ana.calls("pay_debt", amount=50_000)
    assert minimums() == ["04-16", "05-16"]


def test_a_rule_that_pays_a_debt_replaces_its_minimum_and_stops_when_it_is_paid(ana):
    ana.calls("add_or_update_debt", debt={"name": "CAE", "balance_minor": 300_000, "minimum_payment_minor": 50_000})
    ana.calls("set_recurring", description="Cuota", amount_minor=250_000, day_of_month=25, to_account="CAE")

    assert [flow for flow in flows(ana) if flow[1] != "Arriendo"] == [
        ("03-25", "Cuota", -250_000),
        ("04-25", "Cuota", -50_000),
    ]


@pytest.mark.parametrize(
    ("entry", "day", "reason"),
    [
        (
            {"amount": 2_000_000, "category": "salary", "posted_at": "2026-06-30"},
            "2026-03-18",
            "bank_short_of_obligations",
        ),
        ({"amount": 1, "category": "salary"}, "2026-03-21", "bank_short_of_obligations"),
        ({"amount": 5_000, "category": "travel", "currency": "USD"}, "2026-03-18", "obligation_without_rate"),
        (
            {"amount": 5_000, "category": "travel", "currency": "USD", "account": "Visa"},
            "2026-03-18",
            "obligation_without_rate",
        ),
    ],
)
def test_money_not_yet_there_a_later_date_or_a_missing_rate_makes_nothing_affordable(ana, entry, day, reason):
    ana.calls("register_transaction", **entry)

    assert reason in ana.calls("simulate_purchase", purchase={"amount_minor": 150_000, "date_iso": day})["reasons"]


def test_a_card_with_no_days_is_due_within_a_month(ana):
    ana.spends(90_000, account_kind="card")

    assert not ana.calls("simulate_purchase", purchase={"amount_minor": 20_000})["affordable"]


def test_with_no_cap_the_budgets_stand_in_for_it(ana):
    ana.calls("set_budget", amount_minor=10_000, period="weekly")
    assert ana.calls("simulate_purchase", purchase={"amount_minor": 20_000})["reasons"] == ["over_budget"]

    ana.calls("set_budget_cap", variable_cap_minor=20_000, effective_month="2026-03")
    assert ana.calls("simulate_purchase", purchase={"amount_minor": 20_000})["affordable"]


def test_the_next_payday_comes_from_the_payday_a_recurring_salary_or_the_quincenas(ana, beto):
    assert (ana.calls("get_book")["next_payday"], beto.calls("get_book")["days_to_payday"]) == (None, 13)
    ana.calls("set_recurring", description="Sueldo", amount_minor=1, type="INCOME", day_of_month=5)
    assert ana.calls("get_book")["next_payday"] == "2026-04-05"
    ana.calls("set_preferences", payday=25)
    assert ana.calls("get_book")["days_to_payday"] == 7


def test_a_deleted_payment_does_not_come_back_beside_the_one_that_replaced_it(ana):
    rule = ana.calls("set_recurring", description="Arriendo", amount_minor=9000, day_of_month=18)["recurring"]
    first = ana.calls("settle_recurring", recurring_id=rule["id"])
    deletion = ana.client.delete(f"/api/transactions/{first['id']}")["X-Batch-ID"]
    ana.calls("settle_recurring", recurring_id=rule["id"])

    assert ana.is_refused("undo_last_change", batch_id=deletion)["code"] == "CONFLICT"
    assert len(ana.ledger()) == 1
