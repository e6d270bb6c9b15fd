import io

import pytest

from tests.household import contents
from tests.limits.doors import over_mcp, over_rest, refusal

LARGEST = 99_999_999
LARGEST_PLAN = 99_999_999_999
STRICT = {"type": "EXPENSE", "category_type": "VARIABLE", "date_iso": "2026-03-18"}


def strict_tool(person, amount, **fields):
    return over_rest(person, "add_transaction", transaction=STRICT | {"amount_minor": amount} | fields)


ENTRY_DOORS = {
    "tool": lambda person, **fields: over_rest(person, "register_transaction", **fields),
    "strict tool": strict_tool,
    "mcp": lambda person, **fields: over_mcp(person, "register_transaction", **fields),
    "resource": lambda person, **fields: person.post("/api/transactions", fields).json(),
    "change": lambda person, **fields: over_rest(person, "update_last_transaction", patch=fields),
}


@pytest.mark.parametrize("door", ENTRY_DOORS)
def test_an_entrys_amount_category_and_description(ana, door):
    largest = {"amount": LARGEST, "category": "Ñ".ljust(100, "ñ"), "description": "é" * 499}
    ana.spends(1)
    before = contents(ana.book)

    for name, value, cause in [
        ("amount", 0, "0"),
        ("amount", LARGEST + 1, "100,000,000"),
        ("amount", 10**18, "100,000,000"),
        ("category", "x" * 101, "100 characters"),
        ("category", "x" * 100_000, "100 characters"),
        ("description", "x" * 500, "499 characters"),
        ("description", "x" * 100_000, "499 characters"),
    ]:
        answer = ENTRY_DOORS[door](ana, **largest | {name: value})
        code, field = refusal(answer)
        assert (code, field.removesuffix("_minor")) == ("VALIDATION_ERROR", name)
        assert cause in answer["error"]["message"]
    assert contents(ana.book) == before

    ENTRY_DOORS[door](ana, **largest)
    assert ana.entries()[-1].items() >= (largest | {"amount": str(LARGEST)}).items()


@pytest.mark.parametrize("says", ["web", "whatsapp"], indirect=True)
def test_an_amount_in_a_chat(ana, says):
    for amount in ("100.000.000", "$999.999.999.999.999"):
        assert "menor que $100.000.000" in says(f"gasté {amount} en arriendo")
    assert "¿Cuánto fue?" in says(f"gasté ${'9' * 4000} en arriendo")
    assert ana.ledger() == []

    says("gasté 99.999.999 en arriendo")
    assert ana.ledger() == [f"-{LARGEST} housing"]


def test_the_limit_is_in_major_units_and_is_a_setting(maya, settings):
    assert maya.spends("99999999.99")["amount_minor"] == 9_999_999_999
    assert maya.spends("0.01")["amount_minor"] == 1

    settings.MAX_AMOUNT = 500
    assert "below 500 USD" in maya.is_refused("register_transaction", amount=500, category="food")["message"]
    assert "below 500,000 USD" in maya.is_refused("set_bank_balance", bank_balance_minor=50_000_000)["message"]


def test_a_rate_of_any_length_is_kept_short(ana):
    assert ana.calls("set_exchange_rate", currency="EUR", rate=f"5.{'0' * 100_000}1")["rate"] == f"5.{'0' * 27}"


def test_a_statements_row_past_a_limit_is_listed_and_the_rest_come_in(ana):
    rows = [f"2026-03-01,{'é' * 499},-{LARGEST}", f"2026-03-02,pan,-{LARGEST + 1}", f"2026-03-03,{'x' * 5000},-900"]
    file = io.BytesIO("\n".join(["Fecha,Descripción,Monto", *rows]).encode())

    answer = ana.client.post("/api/imports", {"file": file}).json()

    assert [(each["line"], each["reason"]) for each in answer["skipped"]] == [(3, "too_large")]
    assert [(each["amount_minor"], len(each["description"])) for each in ana.entries()] == [(LARGEST, 499), (900, 499)]


PLANS = {
    "balance": ("set_account_balance", lambda n: {"account": "Zorro", "balance_minor": n}, "accounts", "balance_minor"),
    "debt": ("add_or_update_debt", lambda n: {"debt": {"name": "Zeta", "balance_minor": n}}, "debts", "balance_minor"),
    "goal": ("set_goal", lambda n: {"name": "Auto", "target_minor": n}, "goals", "target_minor"),
    "budget": ("set_budget", lambda n: {"amount_minor": n}, "budgets", "amount_minor"),
}


@pytest.mark.parametrize(("tool", "arguments", "resource", "field"), PLANS.values(), ids=PLANS)
def test_a_plan_may_be_1000_times_an_entry(ana, tool, arguments, resource, field):
    before = contents(ana.book)
    named = {} if resource == "budgets" else {"name": "Otra"}

    for amount in (LARGEST_PLAN + 1, 10**18):
        for answer in (
            over_rest(ana, tool, **arguments(amount)),
            over_mcp(ana, tool, **arguments(amount)),
            ana.post(f"/api/{resource}", named | {field: amount}).json(),
        ):
            assert refusal(answer) == ("VALIDATION_ERROR", field)
            assert "100,000,000,000" in answer["error"]["message"]
    assert contents(ana.book) == before

    ana.calls(tool, **arguments(LARGEST_PLAN))
    assert LARGEST_PLAN in [row[field] for row in ana.rows(resource)]


@pytest.mark.parametrize(
    ("question", "most", "resource"),
    [("categories", 50, "categories"), ("goals", 20, "goals"), ("payment_method", 20, "accounts")],
)
def test_onboardings_lists(ana, question, most, resource):
    def answers(count):
        return ana.post("/auth/onboarding", {"answers": {question: [f"Zeta {n}" for n in range(count)]}}).json()

    before = contents(ana.book)
    for answer in (answers(most + 1), answers(5_000)):
        assert refusal(answer) == ("VALIDATION_ERROR", question)
        assert f"at most {most} " in answer["error"]["message"]
    assert contents(ana.book) == before

    answers(most)
    assert {row["name"] for row in ana.rows(resource, limit=200)} >= {f"Zeta {n}" for n in range(most)}
