import json
import re
from pathlib import Path

import pytest

from finance import invariants
from tests.household import contents

MANUAL = Path("docs/api/routes.md").read_text()
DOCUMENTED = json.loads(re.search(r'```json\n({"answers".*?)```', MANUAL, re.S)[1])["answers"]


def onboards(person, **answers):
    response = person.post("/auth/onboarding", {"answers": answers})
    assert response.status_code == 200, response.json()
    assert invariants.faults(person.book) == []
    return response.json()


def me(person):
    return person.client.get("/auth/me").json()["user"]


def children(context):
    return {each["name"]: each["children"] for each in context["categories"] if each["children"]}


def test_the_documented_answers_are_all_stored(ana):
    assert not me(ana)["onboarded"]

    context = onboards(ana, **DOCUMENTED)

    assert context == ana.client.get("/api/users/context").json()
    assert me(ana)["onboarded"]
    assert (context["personality"]["tone"], context["personality"]["intensity"]) == ("friendly", 0.7)
    assert (context["preferences"]["notifications"], context["preferences"]["unified_balance"]) == ("light", False)
    assert [(each["period"], each["amount"]) for each in context["budgets"]] == [("monthly", "600000")]
    assert [(each["target_minor"], each["saved_minor"]) for each in context["goals"]] == [(1_500_000, 200_000)]
    assert children(context) == {"Comida": ["Delivery", "Café"]}
    assert [
        (each["name"], each["kind"], each["balance_minor"], each["is_default"]) for each in context["accounts"]
    ] == [
        ("Santander", "bank", 480_000, True),
        ("Efectivo", "cash", 0, False),
        ("Visa", "card", 0, False),
    ]


def test_skipping_changes_nothing_else(ana):
    before = ana.client.get("/api/users/context").json()

    assert onboards(ana) == before | {"onboarded": True}


def test_a_single_balance_is_cuenta_principal_even_after_several(ana):
    onboards(ana, unifiedBalance=False, payment_method=["Santander"])
    onboards(ana, unifiedBalance=True, balance="$250.000")
    ana.spends(1000)

    assert ana.balances() == {"Santander": 0, "Cuenta Principal": 249_000}


def test_a_second_run_loses_no_entry_and_doubles_nothing(ana):
    ana.spends(500)
    onboards(ana, **DOCUMENTED)
    ana.spends(3000, "Delivery", account="Visa")
    ana.calls("add_to_goal", amount_minor=5)
    entries, before = ana.entries(), ana.client.get("/api/users/context").json()

    assert onboards(ana, **DOCUMENTED) == before
    after = onboards(ana, unifiedBalance=True, categories=["Otra"], goals=[], payment_method=["Mach"])

    assert ana.entries() == entries
    assert after["goals"] == before["goals"]


def test_a_budget_that_is_turned_off_goes(ana):
    onboards(ana, spendingExpectations={"daily": 9000, "weekly": {"amount": "50000"}})

    context = onboards(ana, spendingExpectations={"daily": {"active": False, "amount": ""}})

    assert [(each["period"], each["amount_minor"]) for each in context["budgets"]] == [("weekly", 50_000)]


def test_other_spellings(beto):
    context = onboards(
        beto,
        spendingExpectations={"monthly": {"active": True, "amount_mxn_cents": 900_050}},
        categories=[{"name": "renta extra", "icon": "🏠", "type": "income", "subcategories": ["airbnb"]}],
        goals=[{"name": "Auto", "target_amount": 1200.5, "progress_amount": 0, "status": "in_progress"}],
        payment_method=[
            {"name": "Oro", "institution": "BBVA", "payment_type": "Crédito", "number_masked": "**12", "balance": 80},
            {"institution": "Nu", "type": "debit", "currency": "MXN", "last4": "•••• 4321"},
        ],
    )

    assert (context["budgets"][0]["amount"], context["goals"][0]["target_mxn_cents"]) == ("9000.50", 120_050)
    assert [(each["name"], each["type"]) for each in context["categories"][-2:]] == [
        ("Renta Extra", "INCOME"),
        ("Airbnb", "INCOME"),
    ]
    assert [(each["name"], each["kind"], each["balance_minor"], each["nicknames"]) for each in context["accounts"]] == [
        ("Nu", "bank", 0, ["4321"]),
        ("Oro", "card", -8000, []),
    ]


def test_a_goal_may_be_only_a_name(maya):
    onboards(maya, goals=["Trip"])
    maya.calls("add_to_goal", amount_minor=5000)

    assert maya.rows("goals")[0]["percent"] == 0
    assert "so far, with no target yet" in maya.says("my goals")


def test_children_whose_names_are_taken(ana):
    listed = [
        {"name": "Casa", "children": ["Supermercado", "Otros", "Casa", "Auto", "Seguro"]},
        {"name": "Auto", "children": ["Otros", "Seguro", "seguro"]},
    ]
    for _ in range(2):
        assert children(onboards(ana, categories=listed)) == {
            "Casa": ["Supermercado", "Casa: Otros", "Casa: Auto", "Seguro"],
            "Auto": ["Auto: Otros", "Auto: Seguro"],
        }


@pytest.mark.parametrize(
    ("answers", "path"),
    [
        ({"notifications": "loud"}, "notifications"),
        ({"personality": {"intensity": 1.5}}, "personality.intensity"),
        ({"categories": [{"name": "a", "children": ["b"] * 50}] * 10}, "categories"),
        (
            {"categories": [{"name": "a", "children": [{"name": "b", "children": ["c"]}]}]},
            "categories.0.children.0.children",
        ),
        ({"payment_method": [{"name": "m", "kind": "gold"}]}, "payment_method.0.kind"),
        ({"payment_method": [{"name": "m", "currency": "USD", "balance": 5}]}, "payment_method.0.currency"),
        ({"spendingExpectations": {"daily": {"active": True}}}, "spendingExpectations.daily.amount"),
        ({"spendingExpectations": {"daily": {"amount": -5}}}, "spendingExpectations.daily.amount"),
        ({"spendingExpectations": {"daily": {"amount": "mucho"}}}, "spendingExpectations.daily.amount"),
        ({"goals": ["a", {"name": "b", "target": 10.5}]}, "goals.1.target"),
        ({"goals": [{"name": "b", "target_date": "2020-01-01"}]}, "goals.0.target_date"),
        ({"goals": [{"name": "b", "tarjet": 5}]}, "goals.0.tarjet"),
        ({"balance": 10**14}, "balance"),
    ],
)
def test_a_refusal_names_its_field_and_stores_nothing(ana, answers, path):
    before = contents(ana.book), ana.client.get("/api/users/context").json()

    response = ana.post("/auth/onboarding", {"answers": DOCUMENTED | answers})

    details = response.json()["error"]["details"]
    assert (response.status_code, details["path"], details["field"]) == (400, f"answers.{path}", path.split(".")[-1])
    assert (contents(ana.book), ana.client.get("/api/users/context").json()) == before


def test_an_amount_in_text_is_read_as_the_pages_read_it(ana, maya):
    for person in (ana, maya):
        onboards(person, goals=[{"name": "Viaje", "target": "12.500", "saved": " "}])
    slip = ana.post("/auth/onboarding", {"answers": {"goals": [{"name": "Viaje", "target": "15.0000"}]}})

    assert [person.book.goals.get().target_minor for person in (ana, maya)] == [12_500, 12_50]
    assert (slip.status_code, slip.json()["error"]["details"]["path"]) == (400, "answers.goals.0.target")
