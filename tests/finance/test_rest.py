"""The resources, Idempotency-Key, the peso aliases and the schema."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from finance.urls import RESOURCES
from tests.people import Person

TRANSACTION = {
    "type": "EXPENSE",
    "category_type": "VARIABLE",
    "category": "food",
    "description": "",
    "date_iso": "2026-03-18",
}
LIFE_CYCLES = {
    "transactions": ({"amount": "15000", "description": "super"}, {"amount_minor": 7}),
    "accounts": ({"name": "Visa", "kind": "card", "closing_day": 3, "balance_minor": -5}, {"closing_day": None}),
    "categories": ({"name": "Café", "parent": "food"}, {"parent": None}),
    "rules": ({"merchant": "kiosco", "category": "food"}, {"merchant": "quiosco"}),
    "budgets": ({"amount_minor": 5, "period": "daily"}, {"rollover": True}),
    "goals": ({"name": "Viaje", "target_minor": 5}, {"name": "Sur"}),
    "debts": ({"name": "CAE", "balance_minor": 5}, {"balance_minor": 4}),
    "instalment-plans": ({"remaining": 2, "amount_minor": 5}, {"amount_minor": 6}),
    "recurring": ({"description": "Luz", "amount_minor": 5}, {"day_of_month": 31}),
}


def test_every_resource_but_the_book_has_a_life_cycle_here():
    assert LIFE_CYCLES.keys() == RESOURCES.keys() - {"books"}


@pytest.mark.parametrize("resource", LIFE_CYCLES)
def test_create_list_change_delete_and_undo(ana, resource):
    new, patch = LIFE_CYCLES[resource]
    created = ana.post(f"/api/{resource}", new)
    path = f"/api/{resource}/{created.json()['id']}"
    assert (created.status_code, created.json()) == (201, ana.rows(resource)[-1])

    changed = ana.client.patch(path, patch, "application/json").json()
    assert changed.items() >= patch.items()
    assert changed == ana.client.get(path).json()

    assert ana.client.delete(path).status_code == 204
    assert ana.client.get(path).status_code == 404
    ana.calls("undo_last_change")
    assert ana.client.get(path).json() == changed


def test_filters_and_paging(ana):
    page = ana.client.get("/api/categories?type=FIXED&limit=3").json()

    assert [each["key"] for each in page["results"] + ana.client.get(page["next"]).json()["results"]] == [
        "housing",
        "utilities",
        "education",
        "subscriptions",
    ]
    for query, field in [("type=X", "type"), ("colour=red", "colour"), ("type=%00", "query"), ("offset=x", "offset")]:
        assert ana.client.get(f"/api/categories?{query}").json()["error"]["details"]["field"] == field


def test_an_entrys_history(ana):
    entry = ana.spends(1000)
    ana.calls("update_last_transaction", patch={"description": "pan"})
    changes = ana.rows(f"transactions/{entry['id']}/history")

    assert [(change["kind"], change["before"]) for change in changes] == [
        ("created", {}),
        ("updated", {"description": ""}),
    ]


class TestIdempotency:
    WRITES = [
        ("/api/transactions", {"amount": 1000}, {"amount": 2000}),
        ("/api/tools/register_transaction", {"amount": 1000, "category": "food"}, {"amount": 2000, "category": "food"}),
        ("/chat", {"message": "pan 1000"}, {"message": "pan 2000"}),
    ]
    KEY = {"Idempotency-Key": "k"}

    @pytest.mark.parametrize(("path", "body", "other"), WRITES)
    def test_a_repeat_gets_the_first_answer(self, ana, beto, path, body, other):
        first, repeat = (ana.post(path, body, headers=self.KEY) for _ in range(2))
        assert (repeat.status_code, repeat.json()) == (first.status_code, first.json())
        assert repeat.get("X-Batch-ID") == first.get("X-Batch-ID")
        assert ana.post(path, other, headers=self.KEY).json()["error"]["code"] == "CONFLICT"
        beto.post(path, body, headers=self.KEY)
        assert (len(ana.ledger()), len(beto.ledger())) == (1, 1)

    @pytest.mark.django_db(transaction=True)
    @pytest.mark.parametrize(("path", "body", "other"), WRITES)
    def test_so_does_a_concurrent_one(self, ana, path, body, other):
        def post(person):
            try:
                return person.post(path, body, headers=self.KEY).json()
            finally:
                connection.close()

        with ThreadPoolExecutor(5) as pool:
            answers = list(pool.map(post, [Person(ana.user) for _ in range(5)]))

        assert answers == [answers[0]] * 5
        assert len(ana.ledger()) == 1

    def test_a_refusal_is_repeated_too_and_a_crash_is_not(self, ana, monkeypatch):
        assert ana.post("/api/tools/delete_last_transaction", headers=self.KEY).status_code == 404
        ana.spends(1000)
        assert ana.post("/api/tools/delete_last_transaction", headers=self.KEY).status_code == 404

        with monkeypatch.context() as patch:
            patch.setattr("finance.ledger.delete", lambda *_: 1 / 0)
            assert ana.post("/api/tools/delete_last_transaction", headers={"Idempotency-Key": "2"}).status_code == 500
        assert ana.post("/api/tools/delete_last_transaction", headers={"Idempotency-Key": "2"}).status_code == 200


class TestPesoAliases:
    def test_they_are_accepted_and_returned_at_every_depth(self, beto):
        stored = beto.calls("add_transaction", transaction=TRANSACTION | {"amount_mxn_cents": 12_550})["stored"]

        assert stored["amount_mxn_cents"] == stored["amount_minor"] == 12_550
        assert beto.calls("get_category_summary", month="2026-03")["categories"][0]["expense_total_mxn_cents"] == 12_550
        assert beto.post("/api/budgets", {"amount_mxn_cents": 20_000}).json()["remaining_mxn_cents"] == 7_450

    def test_an_error_names_the_field_as_it_was_sent(self, beto):
        assert (
            beto.is_refused("set_bank_balance", bank_balance_mxn_cents=-1)["details"]["field"]
            == "bank_balance_mxn_cents"
        )
        assert beto.is_refused("set_bank_balance", bank_balance_minor=-1)["details"]["field"] == "bank_balance_minor"
        assert (
            beto.is_refused("set_bank_balance", bank_balance_mxn_cents=1, bank_balance_minor=2)["code"]
            == "VALIDATION_ERROR"
        )

    def test_a_change_in_peso_cents_is_in_pesos_whatever_the_entry_was_in(self, beto):
        first, second = (beto.spends(10, currency="USD")["id"] for _ in range(2))
        beto.client.patch(f"/api/transactions/{first}", {"amount_mxn_cents": 20_000}, "application/json")
        beto.calls("update_last_transaction", transaction_id=second, patch={"amount_mxn_cents": 20_000})

        assert [(each["amount"], each["currency"]) for each in beto.entries()] == [("200.00", "MXN")] * 2

    def test_no_other_currency_goes_by_them(self, ana, beto):
        assert ana.is_refused("set_bank_balance", bank_balance_mxn_cents=1)["code"] == "VALIDATION_ERROR"
        assert "amount_mxn_cents" not in ana.spends(1) | beto.spends(1, currency="USD")
