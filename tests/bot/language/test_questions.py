import pytest

from tests.bot.language.helpers import CL, MX, NAMES, US, calls, read


def between(first, last):
    return {"date_from": f"2026-{first}", "date_to": f"2026-{last}"}


@pytest.mark.parametrize(
    ("when", "period"),
    [
        ("hoy", {"period": "today"}),
        ("la semana pasada", {"period": "last_week"}),
        ("desde que me pagaron", {"period": "pay_cycle"}),
        ("en diciembre", {"month": "2025-12"}),
        ("en marzo de 2025", {"month": "2025-03"}),
        ("el sábado", between("03-14", "03-14")),
        ("el fin de semana", between("03-14", "03-15")),
        ("desde el lunes", between("03-16", "03-18")),
        ("del 1 al 15 de febrero", between("02-01", "02-15")),
        ("en los últimos 7 días", between("03-12", "03-18")),
        ("la quincena pasada", between("03-01", "03-15")),
    ],
)
def test_a_period(when, period):
    assert calls(MX, f"cuánto gasté {when}") == [("get_totals", period)]


@pytest.mark.parametrize(
    ("locale", "text", "tool", "arguments"),
    [
        (US, "what did i spend on food", "get_totals", {"category": "food"}),
        (US, "how much at costco", "get_totals", {"merchant": "costco"}),
        (US, "how much did i put on the amex", "get_totals", {"account": "Amex", "account_kind": "card"}),
        (CL, "cuánto gasté en pucón", "get_totals", {"tag": "pucon"}),
        (CL, "cuánto gastó Beto", "get_totals", {"author": "Beto"}),
        (US, "how much did i make", "get_totals", {"measure": "income"}),
        (CL, "en qué se me va la plata", "get_totals", {"group_by": "category"}),
        (CL, "mis últimos 5 gastos", "list_transactions", {"limit": 5}),
        (US, "biggest expense?", "list_transactions", {"order": "largest"}),
        (US, "did i spend more this week than last week", "compare_periods", {"period": "week"}),
        (MX, "resumen de febrero", "get_month_summary", {"month": "2026-02"}),
        (MX, "hola, cuánto me queda", "ask_budget_status", {}),
        (US, "hows my food budget", "ask_budget_status", {"category": "food"}),
        (CL, "cuánto me falta pal pie", "ask_goal_status", {"name": "Pie Del Auto"}),
        (CL, "saldo", "get_balances", {}),
        (US, "hows my savings account looking", "get_balances", {"account": "Savings"}),
        (US, "what do i still owe mike", "get_debts", {"name": "Mike"}),
        (CL, "cuánto me debe el nacho", "get_people", {"person": "Nacho"}),
        (CL, "cuánto pago de la visa el 5 de abril", "get_card_bill", {"account": "Visa", "due_on": "2026-04-05"}),
        (CL, "cuánto pago en cuotas en mayo", "get_instalments", {"month": "2026-05"}),
        (US, "debt payoff plan with 50 extra", "plan_debt_payoff", {"extra_minor": 5000}),
        (US, "how much is 9 euros", "convert_currency", {"amount": "9", "currency": "EUR", "to_currency": "USD"}),
        (CL, "mis gastos fijos", "get_recurring", {}),
        (CL, "¿llego a fin de mes?", "get_forecast", {}),
        (US, "what's my net worth", "get_net_worth", {}),
        (US, "show my rules", "get_rules", {}),
        (CL, "mis categorías", "get_categories", {}),
        (CL, "con quién comparto?", "get_book", {}),
    ],
)
def test_a_question(locale, text, tool, arguments):
    assert calls(locale, text) == [(tool, arguments)]


def test_this_months_spending_comes_with_the_budgets_and_can_be_followed_up():
    [asked] = read(CL, "cuánto llevo este mes").calls
    assert asked.name == "ask_balance"
    assert calls(CL, "y el pasado?", previous=asked) == [("get_totals", {"period": "last_month"})]


def test_whether_something_is_affordable():
    purchase = {"amount_minor": 800_000, "date_iso": "2026-03-18", "category": "shopping", "description": "tele"}
    assert calls(MX, "¿me alcanza para una tele de 8 mil?") == [("simulate_purchase", {"purchase": purchase})]


@pytest.mark.parametrize(
    ("question", "follow_up", "arguments"),
    [
        ("cuánto llevo esta semana", "y la pasada?", {"period": "last_week"}),
        ("cuánto gasté en comida en febrero", "y en enero", {"category": "food", "month": "2026-01"}),
        ("cuánto gasté en comida en febrero", "y en salud?", {"category": "health", "month": "2026-02"}),
        ("cuánto llevo esta quincena", "y la anterior", between("03-01", "03-15")),
        ("cuánto tengo en bbva", "y en banorte?", {"account": "Banorte"}),
        ("cuánto debo en la visa", "y a mike?", {"name": "Mike"}),
    ],
)
def test_a_follow_up_keeps_the_rest_of_the_question(question, follow_up, arguments):
    [previous] = read(MX, question, names=lambda: NAMES).calls
    assert calls(MX, follow_up, previous=previous) == [(previous.name, arguments)]
