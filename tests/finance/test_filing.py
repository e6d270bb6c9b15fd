"""Rules, splits and bulk edits."""


def refile(person, category):
    return person.calls("update_last_transaction", patch={"category": category})["learned"]


def test_a_merchant_is_learned_at_once_from_other_and_stays_in_its_book(ana, beto):
    ana.says("chirimbolo 2500")
    ana.presses("Otra…")
    assert "Desde ahora, “chirimbolo” va en Mascotas." in ana.presses("Mascotas")

    ana.says("Chirímbolo 900")
    beto.says("chirimbolo 90")
    assert (ana.ledger()[-1], beto.ledger()) == ("-900 pets", ["-90.00 other"])


def test_otherwise_it_takes_a_second_correction(ana):
    ana.spends(1, None, description="uber")
    assert refile(ana, "travel") is None
    assert ana.spends(1, None, description="uber")["category_key"] == "transport"
    assert refile(ana, "travel")["merchant"] == "uber"
    assert ana.spends(1, None, description="Uber al aeropuerto")["category_key"] == "travel"


def test_undoing_the_correction_unlearns_it(ana):
    ana.spends(1, None, description="chirimbolo")
    refile(ana, "pets")
    ana.calls("undo_last_change")

    assert (ana.rows("rules"), ana.ledger()) == ([], ["-1 other"])


def test_a_rule_can_be_edited_and_applied_to_the_past_and_the_longest_wins(ana):
    for description in ("Uber", "uber eats", "tuberías"):
        ana.spends(1, "transport", description=description)
    ana.calls("set_rule", merchant="Uber Eats", category="food")
    rule = ana.calls("set_rule", merchant="uber", category="pets")["rule"]

    ana.client.patch(f"/api/rules/{rule['id']}", {"category": "travel", "apply_to_past": True}, "application/json")
    assert ana.ledger() == ["-1 travel", "-1 transport", "-1 transport"]
    assert ana.spends(1, None, description="uber eats sushi")["category_key"] == "food"


def test_a_purchase_split_across_categories_keeps_its_total_and_its_place_in_the_balance(ana):
    ana.spends(30, "groceries", currency="USD", cost=28_001, tags=["viaje"])
    ana.calls("set_bank_balance", bank_balance_minor=100_000)
    ana.calls("split_transaction", parts=[{"category": "pets", "amount": 10}, {"category": "gifts", "amount": 10}])

    assert ana.ledger() == ["-10.00 groceries", "-10.00 pets", "-10.00 gifts"]
    assert ana.calls("get_totals", tag="viaje")["total_minor"] == 28_001
    assert ana.balances() == {"Cuenta Principal": 100_000}
    ana.calls("undo_last_change")
    assert ana.ledger() == ["-30.00 groceries"]


def test_a_bulk_edit_is_all_or_nothing_and_one_undo(ana):
    ana.spends(1, description="uber", tags=["a"])
    ana.spends(2, description="uber")
    ana.spends(3, "salary", description="uber")
    before = ana.entries()

    assert not ana.confirms("edit_transactions", where={"merchant": "uber"}, patch={"category": "pets"})["ok"]
    assert ana.entries() == before
    body = {"where": {"merchant": "uber", "type": "EXPENSE"}, "patch": {"category": "pets", "add_tags": ["B c"]}}
    response = ana.post("/api/transactions/bulk-edit", body)
    assert [(each["category_key"], each["tags"]) for each in ana.entries()[:2]] == [
        ("pets", ["a", "b-c"]),
        ("pets", ["b-c"]),
    ]

    ana.calls("undo_last_change", batch_id=response["X-Batch-ID"])
    assert ana.entries() == before


def test_an_empty_filter_deletes_nothing(ana):
    ana.spends(1)

    for body in ({}, {"where": {}}, {"where": {"merchant": None}}):
        assert ana.post("/api/transactions/bulk-delete", body).status_code == 400
    assert len(ana.ledger()) == 1


def test_a_category_that_is_added_again_has_the_type_asked_for(ana):
    ana.calls("add_category", name="Gimnasio")
    ana.calls("remove_category", name="Gimnasio")

    assert ana.calls("add_category", name="Gimnasio", type="FIXED")["category"]["type"] == "FIXED"
