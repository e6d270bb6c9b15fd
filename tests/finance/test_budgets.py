from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from finance import periods
from finance.models import Book, Goal
from finance.planning import goals


def status(person, **which):
    (budget,) = person.calls("ask_budget_status", **which)["budgets"]
    return budget


def test_what_is_left_and_what_that_is_per_day(ana):
    ana.calls("set_budget", amount_minor=400_000)
    ana.spends(100_000, "housing")
    ana.spends(20_000, type="REFUND")

    assert status(ana).items() >= {"remaining_minor": 320_000, "days_left": 14, "per_day_minor": 22_857}.items()
    assert ana.says("uber 20 lucas").endswith(
        "Te quedan $300.000 de tu presupuesto mensual ($400.000): $21.428 al día por 14 días."
    )
    assert ana.says("arriendo 350 lucas").endswith("Te pasaste por $50.000 de tu presupuesto mensual ($400.000).")


def test_a_categorys_budget_counts_its_children_and_nothing_else(ana):
    ana.calls("add_category", name="Café", parent="food")
    ana.calls("set_budget", amount_minor=50_000, category="food", period="weekly")
    for category, day in [
        ("food", "2026-03-16"),
        ("Café", "2026-03-22"),
        ("food", "2026-03-15"),
        ("transport", "2026-03-17"),
    ]:
        ana.spends(1000, category, posted_at=day)

    assert status(ana, category="food")["spent_minor"] == 2000
    ana.calls("set_preferences", week_start=6)
    assert (status(ana)["date_from"], status(ana)["date_to"]) == ("2026-03-15", "2026-03-21")


def test_setting_it_again_changes_it_and_undo_changes_it_back(ana):
    ana.spends(1000)
    ana.calls("set_budget", amount_minor=60_000, period="weekly")
    ana.calls("set_budget", amount_minor=70_000)
    assert (status(ana)["period"], status(ana)["amount_minor"]) == ("weekly", 70_000)

    ana.calls("undo_last_change")
    assert status(ana)["amount_minor"] == 60_000
    ana.calls("undo_last_change")
    assert (ana.rows("budgets"), ana.ledger()) == ([], ["-1000 food"])


def test_rollover_carries_only_what_was_left(ana):
    ana.on("2026-01-10").calls("set_budget", amount_minor=100_000, rollover=True)
    ana.spends(70_000)
    assert status(ana.on("2026-02-01"))["limit_minor"] == 130_000

    ana.spends(20_000)
    assert status(ana.on("2026-03-01"))["limit_minor"] == 210_000
    ana.spends(500_000)
    assert status(ana.on("2026-04-01"))["limit_minor"] == 100_000


def test_a_new_amount_does_not_rewrite_what_rolled_over(ana):
    ana.on("2026-01-10").calls("set_budget", amount_minor=100_000, rollover=True)
    ana.spends(70_000)
    ana.on("2026-02-10").calls("set_budget", amount_minor=200_000)

    assert status(ana)["limit_minor"] == 230_000


def test_the_variable_cap_counts_variable_alone_and_holds_until_a_later_one(ana):
    def summary(month):
        data = ana.calls("get_month_summary", month=month)
        return data["variable_cap_minor"], data["variable_spend_minor"], data["variable_remaining_minor"]

    ana.spends(30_000)
    ana.spends(400_000, "housing")
    assert summary("2026-03") == (None, 30_000, None)

    ana.calls("set_budget_cap", variable_cap_minor=20_000, effective_month="2026-02")
    ana.calls("set_budget_cap", variable_cap_minor=90_000, effective_month="2026-05")
    assert [summary(f"2026-0{month}") for month in (1, 3, 6)] == [
        (None, 0, None),
        (20_000, 30_000, -10_000),
        (90_000, 0, 90_000),
    ]


def test_budgets_can_count_instalments_as_they_fall_due(ana):
    ana.calls("set_budget", amount_minor=100_000)
    ana.spends(90_000, "shopping", instalments=3)
    assert status(ana)["spent_minor"] == 90_000

    ana.calls("set_preferences", instalments_in_budgets=True)
    assert [status(ana.on(f"2026-0{month}-01"))["spent_minor"] for month in (3, 4, 6, 7)] == [0, 30_000, 30_000, 0]


@pytest.mark.parametrize(
    ("book", "day", "cycle"),
    [
        (Book(payday=25), "2026-03-25", ("2026-03-25", "2026-04-24")),
        (Book(payday=25), "2026-01-24", ("2025-12-25", "2026-01-24")),
        (Book(payday=31), "2026-03-01", ("2026-02-28", "2026-03-30")),
        (Book(quincenas=True), "2026-02-15", ("2026-02-01", "2026-02-15")),
        (Book(quincenas=True), "2028-02-16", ("2028-02-16", "2028-02-29")),
    ],
)
def test_a_pay_cycle_starts_on_payday(book, day, cycle):
    assert periods.pay_cycle_of(book, date.fromisoformat(day)) == periods.Period(*map(date.fromisoformat, cycle))


@given(
    st.dates(date(2000, 1, 1), date(2100, 1, 1)),
    st.integers(0, 31),
    st.sampled_from(["day", "week", "month", "year", "pay_cycle"]),
)
def test_periods_follow_each_other_with_no_gap_or_overlap(day, payday, unit):
    book = Book(payday=payday or None, quincenas=not payday, week_start=payday % 7)
    period = periods.containing(book, unit, day)

    assert day in period
    assert periods.containing(book, unit, period.last + periods.DAY).first == period.last + periods.DAY


def test_a_goal_gives_its_percent_and_what_it_takes_each_month(ana):
    ana.calls("set_goal", name="Viaje al sur", target_minor=1_000_000, target_date="2026-09-18")
    goal = ana.calls("add_to_goal", name="viaje", amount_minor=333_333)["goal"]

    assert (goal["percent"], goal["remaining_minor"], goal["per_month_minor"]) == (33, 666_667, 111_112)
    assert ana.on("2026-12-01").calls("ask_goal_status")["goals"][0]["per_month_minor"] == 666_667
    assert ana.ledger() == []
    ana.calls("set_goal", name="Auto", target_minor=5)
    assert ana.is_refused("add_to_goal", amount_minor=1)["details"]["options"] == ["Viaje al sur", "Auto"]


def test_a_new_pay_cycle_invents_no_rollover(ana):
    ana.calls("set_preferences", payday=25)
    ana.calls("set_budget", amount_minor=100_000, period="pay_cycle", rollover=True)
    ana.calls("set_preferences", quincenas=True)

    assert (status(ana)["date_from"], status(ana)["carried_minor"]) == ("2026-03-16", 0)


def test_changing_or_lifting_the_cap_leaves_earlier_months_as_they_were(ana):
    def caps():
        return [ana.calls("get_month_summary", month=f"2026-0{month}")["variable_cap_minor"] for month in (1, 3)]

    ana.calls("set_budget_cap", variable_cap_minor=100, effective_month="2026-01")
    ana.client.patch(f"/api/budgets/{status(ana)['id']}", {"amount_minor": 200}, "application/json")
    assert caps() == [100, 200]

    ana.calls("set_budget", amount_minor=5)
    ana.calls("remove_budget")
    assert caps() == [100, 200]
    ana.calls("remove_budget")
    assert caps() == [100, None]


def test_removing_a_childs_budget_leaves_its_parents(ana):
    ana.calls("add_category", name="Café", parent="food")
    for category in ("food", "Café"):
        ana.calls("set_budget", amount_minor=5000, category=category)
    ana.calls("remove_budget", category="Café")

    assert [each["category"] for each in ana.rows("budgets")] == ["Comida"]


def test_a_purchase_in_instalments_that_has_no_schedule_still_counts(ana):
    ana.calls("set_preferences", instalments_in_budgets=True)
    ana.calls("set_budget", amount_minor=100_000)
    ana.spends(30_000, account="Visa", instalments=3)
    ana.spends(90, account="Amex", instalments=3, currency="USD")
    ana.calls("remove_account", account="Visa")

    standing = status(ana)
    assert (standing["spent_minor"], standing["unconverted"]) == (30_000, [{"amount_minor": 9000, "currency": "USD"}])


def test_a_goal_whose_date_has_passed_can_still_be_changed(ana):
    ana.calls("set_goal", name="Auto", target_minor=5, target_date="2026-03-20")
    goal = ana.on("2026-04-01").calls("set_goal", name="Auto", target_minor=9, target_date="2026-03-20")["goal"]

    assert goal["target_minor"] == 9


def test_a_goal_is_as_far_behind_in_a_new_currency(ana):
    ana.calls("set_goal", name="Auto", target_minor=1_000_000, target_date="2026-06-26")
    assert ana.confirms("set_book_currency", currency="USD", rate=1000)["ok"]

    assert goals.behind_by(Goal.objects.get(), date(2026, 5, 7)) == 50_000
