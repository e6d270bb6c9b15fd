import pytest


@pytest.fixture
def ana(ana):
    ana.spends(10_000, "groceries", description="Líder Express", posted_at="2026-02-10", tags=["Pucón"])
    ana.spends(5_000, "groceries", description="lider", posted_at="2026-02-28")
    ana.spends(20_000, "groceries", description="LIDER", posted_at="2026-03-01", account="Visa", account_kind="card")
    ana.spends(3_000, "transport", description="uber", posted_at="2026-03-17", tags=["#pucon", "trabajo"])
    ana.spends(7_000, "transport", description="bencina", posted_at="2026-03-31")
    ana.spends(500, "groceries", description="lider", type="REFUND")
    ana.spends(900_000, "salary", posted_at="2026-03-05")
    ana.calls("pay_debt", name="Visa", amount=20_000)
    return ana


@pytest.mark.parametrize(
    ("where", "total"),
    [
        ({}, 29_500),  # with the 31st, less the refund, and without the card payment on top of its purchase
        ({"period": "last_month"}, 15_000),
        ({"period": "yesterday"}, 3_000),
        ({"period": "year", "category": "supermercado"}, 34_500),
        ({"date_from": "2026-02-28", "date_to": "2026-03-01"}, 25_000),
        ({"merchant": "Líder", "period": "all"}, 34_500),
        ({"merchant": "%"}, 0),
        ({"account": "visa"}, 20_000),
        ({"account_kind": "bank"}, 9_500),
        ({"tag": "pucón"}, 13_000),
        ({"author": "Ana", "measure": "income"}, 900_000),
    ],
)
def test_totals(ana, where, total):
    assert ana.calls("get_totals", **where)["total_minor"] == total


def test_groups_lists_and_the_largest(ana):
    groups = ana.calls("get_totals", period="all", group_by="tag")["groups"]
    assert [(group["name"], group["total_minor"]) for group in groups] == [("pucon", 13_000), ("trabajo", 3_000)]
    assert [each["amount_minor"] for each in ana.calls("list_transactions", order="largest")["transactions"]] == [
        20_000
    ]
    assert [each["description"] for each in ana.rows("transactions", category="transport")] == ["bencina", "uber"]


def test_this_month_against_the_last(ana):
    data = ana.calls("compare_periods")

    assert [data[side]["total_minor"] for side in ("current", "previous", "previous_to_date")] == [
        29_500,
        15_000,
        10_000,
    ]


def test_the_contracts_summaries(ana):
    summary = ana.calls("get_month_summary", month="2026-03")
    categories = ana.calls("get_category_summary", month="2026-03")["categories"]

    assert (summary["income_total_minor"], summary["expense_total_minor"]) == (900_000, 29_500)
    assert [(each["category"], each["category_type"], each["expense_total_minor"]) for each in categories] == [
        ("Supermercado", "VARIABLE", 19_500),
        ("Transporte", "VARIABLE", 10_000),
    ]


def test_a_late_evening_is_dated_in_the_users_zone(beto):
    transaction = {"type": "EXPENSE", "amount_minor": 9000, "category_type": "FIXED", "category": " renta  casa "}
    data = beto.calls(
        "add_transaction", transaction=transaction | {"description": "", "date_iso": "2026-04-01T04:30:00Z"}
    )

    assert (
        data["stored"].items() >= {"date_iso": "2026-03-31", "category": "Renta Casa", "category_type": "FIXED"}.items()
    )
    assert beto.calls("get_month_summary", month="2026-03")["expense_total_minor"] == 9000
