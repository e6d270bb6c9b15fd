import pytest


def parse(person, text):
    return person.calls("parse_transaction_from_text", text=text)


def test_it_gives_a_candidate_and_writes_nothing(beto):
    data = parse(beto, "tacos 85.50")

    expected = {"type": "EXPENSE", "amount_minor": 8550, "amount_mxn_cents": 8550, "category": "Comida"}
    assert data["candidate"].items() >= (expected | {"category_type": "VARIABLE", "date_iso": "2026-03-18"}).items()
    assert "date" in data["inferred_fields"]
    assert (data["missing_fields"], data["ambiguities"]) == ([], [])
    assert data["confidence"] > 0.8
    assert beto.ledger() == []


def test_a_stated_date_is_not_inferred(ana):
    data = parse(ana, "ayer uber 4500")

    assert data["candidate"]["date_iso"] == "2026-03-17"
    assert "date" not in data["inferred_fields"]


@pytest.mark.parametrize(
    ("text", "missing"), [("pagué la luz", "amount_minor"), ("gasté 12 lucas", "category"), ("hola", "type")]
)
def test_what_it_cannot_read_is_null_and_missing(ana, text, missing):
    data = parse(ana, text)

    assert data["candidate"][missing] is None
    assert missing in data["missing_fields"]
    assert data["confidence"] < 0.9


def test_its_confidence_is_the_one_that_chat_acts_on(ana):
    ana.says("chirimbolo 2500")

    data = parse(ana, "chirimbolo 2500")
    assert data["confidence"] == ana.user.chat_sessions.get().traces.get().reading["confidence"]
    assert data["low_confidence_fields"] == ["category"]
