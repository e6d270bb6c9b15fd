"""Each money error names its field, and leaves the book as it was."""

import pytest

from tests.household import contents, furnish

HUGE = 10**11
TRANSACTION = {"type": "EXPENSE", "amount_minor": 5, "category_type": "VARIABLE", "category": "Nueva"}
TRANSACTION |= {"description": "x", "date_iso": "2026-03-01"}

REFUSED = [
    *(
        ("add_transaction", {"transaction": {key: value for key, value in TRANSACTION.items() if key != name}}, name)
        for name in TRANSACTION
    ),
    *(
        ("add_transaction", {"transaction": TRANSACTION | {name: value}}, name)
        for name, value in [
            ("type", "SPEND"),
            ("category_type", "INCOME"),
            ("category_type", "LUXURY"),
            ("amount_minor", -5),
            ("amount_minor", 5.5),
            ("amount_minor", "5"),
            ("amount_minor", 100_000_000),
            ("date_iso", "2026-02-29"),
            ("category", " "),
            ("tags", ["#"]),
            ("instalments", 121),
            ("to_account", "Zorro"),
        ]
    ),
    (
        "register_transaction",
        {"amount": 5, "type": "TRANSFER", "account": "Nueva", "to_account": "Nueva"},
        "to_account",
    ),
    ("register_transaction", {"amount": 5, "currency": "USD", "category": "Nueva", "rate": 0}, "rate"),
    ("register_transaction", {"amount": 5, "currency": "USD", "category": "Nueva", "cost": -1}, "cost"),
    ("register_transaction", {"amount": 5, "category": "salary", "instalments": 3}, "instalments"),
    ("split_transaction", {"parts": [{"category": "Nueva", "amount": 601}]}, "parts"),
    ("get_month_summary", {"month": "2026-13"}, "month"),
    ("get_totals", {"period": "week", "month": "2026-03"}, "period"),
    ("get_totals", {"date_from": "2026-03-02", "date_to": "2026-03-01"}, "date_to"),
    ("get_totals", {"category": "Nada"}, "category"),
    ("compare_periods", {"period": "all"}, "period"),
    ("set_budget", {"amount_minor": 0, "category": "Nueva"}, "amount_minor"),
    ("set_budget", {"amount_minor": 5, "period": "pay_cycle"}, "period"),
    ("set_budget_cap", {"variable_cap_minor": HUGE, "effective_month": "2026-03"}, "variable_cap_minor"),
    ("set_budget_cap", {"variable_cap_minor": 5, "effective_month": "2026-03-01"}, "effective_month"),
    ("set_goal", {"name": "Nueva"}, "target_minor"),
    ("set_goal", {"name": "Nueva", "target_minor": 5, "target_date": "2020-01-01"}, "target_date"),
    ("add_to_goal", {"amount_minor": -100_001}, "amount_minor"),
    ("set_bank_balance", {"bank_balance_minor": -1}, "bank_balance_minor"),
    ("set_bank_balance", {"bank_balance_minor": HUGE}, "bank_balance_minor"),
    ("set_account_balance", {"account": "Nueva", "balance_minor": -HUGE}, "balance_minor"),
    ("update_account", {"account": "Nueva", "closing_day": 32}, "closing_day"),
    ("update_account", {"account": "Zorro", "name": "Zarza"}, "name"),
    ("update_account", {"account": "Zeta", "make_default": True, "nicknames": ["z"]}, "make_default"),
    ("merge_accounts", {"account": "Zorro", "into": "Zafiro"}, "into"),
    ("add_or_update_debt", {"debt": {"name": "Nueva"}}, "balance_minor"),
    ("add_or_update_debt", {"debt": {"name": "Nueva", "balance_minor": HUGE}}, "balance_minor"),
    ("add_or_update_debt", {"debt": {"name": "Zeta", "priority": "URGENT"}}, "priority"),
    ("add_or_update_debt", {"debt": {"name": "Zeta", "due_day_of_month": 0}}, "due_day_of_month"),
    ("pay_debt", {"amount": 5}, "name"),
    ("split_bill", {"amount": 90, "owed_by": ["Nueva"], "share": 90}, "share"),
    ("split_bill", {"amount": 90, "owed_by": ["Una", "Otra"], "people": 2}, "people"),
    ("add_instalment_plan", {"remaining": 0, "amount_minor": 5}, "remaining"),
    ("set_recurring", {"description": "Nueva", "amount_minor": 5, "type": "TRANSFER"}, "to_account"),
    ("set_recurring", {"description": "Nueva", "amount_minor": 5, "ends_on": "2020-01-01"}, "ends_on"),
    ("simulate_purchase", {"purchase": {"amount_minor": 5}, "assumptions": {"include_cash": True}}, "include_cash"),
    ("set_exchange_rate", {"currency": "CLP", "rate": 1}, "currency"),
    ("set_rule", {"merchant": "!!", "category": "Nueva"}, "merchant"),
    ("add_category", {"name": "Nueva", "parent": "Zumba"}, "parent"),
    ("remove_category", {"name": "other"}, "name"),
    ("remove_account", {"account": "Cuenta Principal"}, "account"),
    ("set_preferences", {"payday": 5, "quincenas": True}, "payday"),
]


def test_each_names_its_field_and_changes_nothing(ana, settings):
    settings.RATE_LIMITS = False
    book = furnish(ana)
    before = contents(book)

    for tool, arguments, field in REFUSED:
        assert ana.is_refused(tool, **arguments)["details"].get("field") == field, (tool, arguments)
        assert contents(book) == before, (tool, arguments)


def test_a_negative_amount_in_minor_units_says_so(ana):
    assert ana.is_refused("set_budget", amount_minor=-5)["details"]["reason"] == "negative"


@pytest.mark.parametrize("tool", ["get_bank_balance", "get_forecast", "update_last_transaction", "simulate_purchase"])
def test_what_has_no_answer_yet_is_not_found(ana, tool):
    arguments = {
        "update_last_transaction": {"patch": {"amount": 1}},
        "simulate_purchase": {"purchase": {"amount_minor": 1}},
    }

    assert ana.is_refused(tool, **arguments.get(tool, {}))["code"] == "NOT_FOUND"
