import pytest


def register(person, **arguments):
    return person.calls("register_transaction", **{"amount": 1000, "category": "food", **arguments})


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"category": "Comida"}, "-1000 food"),
        ({"category": "transprte"}, "-1000 transport"),
        ({"category": "super"}, "-1000 groceries"),
        ({"category": "  robótica  casera"}, "-1000 Robótica Casera"),
        ({"category": "salary"}, "+1000 salary"),
        ({"category": "food", "type": "INCOME"}, "+1000 other_income"),
        ({"category": None, "description": "uber al centro"}, "-1000 transport"),
        ({"category": None, "description": "chirimbolo"}, "-1000 other"),
        ({"category": None, "type": "TRANSFER", "to_account_kind": "cash"}, "1000 Efectivo"),
    ],
)
def test_register_is_lenient_about_the_category(ana, arguments, expected):
    register(ana, **arguments)

    assert ana.ledger() == [expected]


def test_register_asks_for_what_is_missing(ana):
    no_amount = ana.calls("register_transaction", description="luz")

    assert no_amount == {"stored": False, "missing_fields": ["amount"], "question": "Luz. ¿Cuánto fue?"}
    assert ana.calls("register_transaction", amount=5000)["missing_fields"] == ["description"]
    assert ana.ledger() == []


def test_a_json_number_is_never_a_float(maya):
    response = maya.post("/api/tools/register_transaction", '{"amount": 19.99, "category": "food"}')

    assert response.json()["data"]["amount_minor"] == 1999


def test_dates_are_in_the_users_zone(ana):
    assert register(ana, posted_at="2026-03-01T01:30:00Z")["date"] == "2026-02-28"
    assert register(ana, now_iso="2026-01-01T02:00:00Z")["date"] == "2025-12-31"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("amount", -1),
        ("amount", "NaN"),
        ("amount", True),
        ("amount", "10.5"),
        ("posted_at", "2026-02-30"),
        ("posted_at", 20260301),
        ("currency", "ZZZ"),
        ("type", "GIFT"),
    ],
)
def test_a_refusal_names_its_field_and_leaves_nothing_behind(ana, field, value):
    before = ana.book.categories.count(), ana.book.accounts.count()
    error = ana.is_refused(
        "register_transaction", **{"amount": 1, "category": "Nueva", "account": "Nueva", field: value}
    )

    assert (error["code"], error["details"]["field"]) == ("VALIDATION_ERROR", field)
    assert (ana.book.categories.count(), ana.book.accounts.count()) == before
    assert ana.ledger() == []


def test_last_means_the_newest_made_by_this_user_in_this_thread(ana, stranger):
    register(ana, amount=1, thread_id="a")
    backdated = register(ana, amount=2, thread_id="a", posted_at="2026-01-01")
    register(ana, amount=3, thread_id="b")

    assert ana.calls("delete_last_transaction", thread_id="a")["deleted_transaction_id"] == backdated["id"]
    assert ana.is_refused("delete_last_transaction", thread_id="c")["code"] == "NOT_FOUND"
    assert stranger.is_refused("delete_last_transaction", thread_id="a")["code"] == "NOT_FOUND"
    assert stranger.is_refused("delete_last_transaction", transaction_id=ana.entries()[0]["id"])["code"] == "NOT_FOUND"
    assert ana.calls("delete_last_transaction")["deleted"]["amount_minor"] == 3


def test_a_patch_changes_only_its_fields(maya):
    register(maya, amount="12.50", description="lunch")
    data = maya.calls("update_last_transaction", patch={"amount_minor": 1400, "category": "rent share"})

    changed = {name for name in data["current"] if data["current"][name] != data["previous"][name]}
    assert changed == {"amount", "amount_minor", "value_minor", "category", "category_key"}
    assert (data["current"]["amount"], data["current"]["category"]) == ("14.00", "Rent Share")


@pytest.mark.parametrize(
    ("patch", "field"),
    [
        ({}, "patch"),
        ({"amount_minor": -5}, "amount_minor"),
        ({"amount_minor": 1.5}, "amount_minor"),
        ({"amount_minor": 0}, "amount_minor"),
        ({"date_iso": "2026-13-01"}, "date_iso"),
        ({"category": "salary"}, "category"),
        ({"category": "Brand New", "category_type": "INCOME"}, "category_type"),
    ],
)
def test_a_bad_patch_changes_nothing(ana, patch, field):
    register(ana)
    before = ana.entries(), ana.book.categories.count()

    assert ana.is_refused("update_last_transaction", patch=patch)["details"]["field"] == field
    assert (ana.entries(), ana.book.categories.count()) == before


def test_the_balance_is_one_sum_or_by_account_as_the_user_prefers(ana):
    register(ana, amount=1000)
    register(ana, amount=2500, account="Visa", account_kind="card")
    assert ana.says("/balance") == "Llevas $3.500 gastados en marzo."

    ana.user.unified_balance = False
    ana.user.save()
    assert ana.says("/balance").splitlines()[1:] == ["• Visa: $2.500", "• Cuenta Principal: $1.000"]
