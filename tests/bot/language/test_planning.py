"""Facts and orders that make no entry."""

import pytest

from bot.language import Call
from tests.bot.language.helpers import CL, MX, US, calls, earlier, read

BUDGETS_AND_GOALS = [
    (CL, "mi presupuesto del mes es 400 lucas", "set_budget", {"amount_minor": 400_000, "period": "monthly"}),
    (CL, "sube el presupuesto de 300 lucas a 350 lucas", "set_budget", {"amount_minor": 350_000}),
    (US, "keep food under 90 a week", "set_budget", {"amount_minor": 9000, "period": "weekly", "category": "food"}),
    (MX, "tope de gasto variable 50", "set_budget_cap", {"variable_cap_minor": 5000, "effective_month": "2026-03"}),
    (CL, "elimina el presupuesto de comida", "remove_budget", {"category": "food"}),
    (
        US,
        "want to save 5k for a car by june",
        "set_goal",
        {"name": "car", "target_minor": 500_000, "target_date": "2026-06-30"},
    ),
    (CL, "súmale 50 lucas al pie", "add_to_goal", {"amount_minor": 50_000, "name": "Pie Del Auto"}),
    (US, "delete the emergency fund goal", "remove_goal", {"name": "Emergency Fund"}),
]
BALANCES_AND_DEBTS = [
    (CL, "tengo 90 lucas en el santander", "set_account_balance", {"balance_minor": 90_000, "account": "Santander"}),
    (MX, "traigo 450 en efectivo", "set_account_balance", {"balance_minor": 45_000, "account_kind": "cash"}),
    (
        CL,
        "la Fran me debe 12 lucas",
        "set_account_balance",
        {"balance_minor": 12_000, "account": "Fran", "account_kind": "person"},
    ),
    (
        MX,
        "le debo 500 a Juan",
        "add_or_update_debt",
        {"debt": {"name": "Juan", "kind": "person", "balance_minor": 50_000}},
    ),
    (
        US,
        "student loan balance is 900 at 5.5%, minimum 80 due on the 15th",
        "add_or_update_debt",
        {
            "debt": {
                **{"name": "student loan", "kind": "loan", "balance_minor": 90_000, "interest_rate": "5.5"},
                **{"minimum_payment_minor": 8000, "due_day_of_month": 15},
            }
        },
    ),
    (
        CL,
        "la visa cierra el 20 y vence el 5",
        "update_account",
        {"account": "Visa", "account_kind": "card", "closing_day": 20, "due_day": 5},
    ),
]
SCHEDULES = [
    (CL, "me pagan el último día del mes", "set_preferences", {"payday": 31}),
    (MX, "me pagan los 15 y 30", "set_preferences", {"quincenas": True}),
    (US, "my week starts on sunday", "set_preferences", {"week_start": 6}),
    (US, "count installments as they fall due", "set_preferences", {"instalments_in_budgets": True}),
    (
        US,
        "i have 4 payments of 62.50 left on my bike",
        "add_instalment_plan",
        {"description": "bike", "remaining": 4, "amount_minor": 6250},
    ),
    (
        CL,
        "voy en la cuota 4 de 12 del refri, 25 lucas",
        "add_instalment_plan",
        {"description": "refri", "remaining": 8, "amount_minor": 25_000},
    ),
    (MX, "borra las mensualidades de la pantalla", "remove_instalment_plan", {"description": "Pantalla"}),
    (CL, "ya no pago netflix", "remove_recurring", {"description": "Netflix"}),
]
ARRANGEMENTS = [
    (CL, "el dólar está a 950", "set_exchange_rate", {"currency": "USD", "rate": "950"}),
    (US, "change my currency to euros", "set_book_currency", {"currency": "EUR"}),
    (CL, "copec siempre es transporte", "set_rule", {"merchant": "copec", "category": "transport"}),
    (US, "remove the amazon rule", "remove_rule", {"merchant": "amazon"}),
    (CL, "crea la categoría Bebé dentro de salud", "add_category", {"name": "Bebé", "parent": "health"}),
    (CL, "borra la categoría mascotas", "remove_category", {"name": "pets"}),
    (CL, "usa el santander por defecto", "update_account", {"account": "Santander", "make_default": True}),
    (US, "rename chase to Joint", "update_account", {"account": "Chase", "name": "Joint"}),
    (US, "merge citi into chase", "merge_accounts", {"account": "Citi", "into": "Chase"}),
    (MX, "elimina la cuenta banorte", "remove_account", {"account": "Banorte"}),
    (
        US,
        "delete all the uber from yesterday",
        "delete_transactions",
        {"where": {"period": "yesterday", "merchant": "uber"}},
    ),
    (CL, "quiero compartir mis gastos con mi pareja", "invite_to_book", {}),
    (US, "join 0123456789ABCDEF", "join_book", {"code": "0123456789abcdef"}),
    (US, "leave the shared book", "leave_book", {}),
    (
        CL,
        "pasa todos los uber de febrero a viajes",
        "edit_transactions",
        {"where": {"month": "2026-02", "merchant": "uber"}, "patch": {"category": "travel"}},
    ),
]


@pytest.mark.parametrize(
    ("locale", "text", "tool", "arguments"), BUDGETS_AND_GOALS + BALANCES_AND_DEBTS + SCHEDULES + ARRANGEMENTS
)
def test_a_fact_or_an_order(locale, text, tool, arguments):
    assert calls(locale, text) == [(tool, arguments)]


@pytest.mark.parametrize(
    ("locale", "text", "expected"),
    [
        (CL, "el arriendo son 430 lucas todos los 5", {"frequency": "monthly", "day_of_month": 5}),
        (CL, "la nana 25 lucas todos los viernes", {"frequency": "weekly", "weekday": 4}),
        (MX, "netflix 219 mensual", {"frequency": "monthly", "amount_minor": 21_900}),
        (US, "i get paid 2100 every other friday", {"type": "INCOME", "starts_on": "2026-03-20"}),
    ],
)
def test_something_that_repeats(locale, text, expected):
    [(tool, arguments)] = calls(locale, text)
    assert tool == "set_recurring"
    assert arguments.items() >= expected.items()


@pytest.mark.parametrize("text", ["pase mensual 30.000", "pagué el gym 30.000 como todos los meses"])
def test_one_payment_of_something_that_repeats(text):
    assert [tool for tool, _ in calls(CL, text)] == ["register_transaction"]


def test_a_correction_just_after_a_budget_is_about_the_budget():
    known = {"previous": Call("set_budget", {"amount_minor": 400_000}), "recent": lambda: [earlier(1, "pan", 900)]}
    assert calls(CL, "no, 450 lucas", **known) == [("set_budget", {"amount_minor": 450_000})]
    assert calls(CL, "borra eso", **known) == [("undo_last_change", {})]


def test_a_figure_too_small_for_a_budget_is_offered_in_lucas():
    reading = read(CL, "presupuesto de 400")
    assert (reading.calls[0].arguments, reading.needs_yes) == ({"amount_minor": 400_000}, True)


def test_a_goal_that_is_due_before_a_month():
    assert calls(CL, "quiero juntar 900 lucas antes de julio")[0][1]["target_date"] == "2026-06-30"


def test_an_unnamed_card_is_the_one_that_the_book_has():
    debt = {"name": "Visa", "kind": "card", "balance_minor": 300_000}
    assert calls(CL, "debo 300 lucas en la tarjeta") == [("add_or_update_debt", {"debt": debt})]


def test_a_percent_is_no_due_day():
    [(_, arguments)] = calls(CL, "debo 1.200.000 del cae, pago 50 lucas al mes con 2% de interés")
    assert arguments["debt"].keys() == {"name", "kind", "balance_minor", "minimum_payment_minor", "interest_rate"}


def test_an_entry_is_split_between_categories():
    text = "divide lo del jumbo: 12.000 mascotas y el resto salud"
    parts = [{"category": "pets", "amount": "12000"}, {"category": "health", "amount": "30000"}]
    assert calls(CL, text, recent=lambda: [earlier(2, "pan", 900), earlier(1, "jumbo", 42_000)]) == [
        ("split_transaction", {"parts": parts, "transaction_id": 1})
    ]
