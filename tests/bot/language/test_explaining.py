import pytest
from django.core.management import call_command

from tests.bot.language.helpers import CL, US, entry, read


def test_what_was_not_stated_is_inferred():
    assert read(CL, "uber 4500").inferred == ("type", "category", "posted_at", "currency")
    assert read(CL, "ayer gasté 5 dólares en comida").inferred == ()


@pytest.mark.parametrize(
    ("text", "doubtful"),
    [
        ("uber 4500", ()),
        ("chirimbolo 4500", ("category",)),
        ("uber 15", ("amount",)),
        ("uber 4500 el otro día", ("posted_at",)),
    ],
)
def test_each_doubt_is_named_and_lowers_the_confidence(text, doubtful):
    reading = read(CL, text)
    assert reading.doubtful == doubtful
    assert (reading.confidence < 0.9) == bool(doubtful)


def test_a_learned_merchant_beats_the_vocabulary():
    assert entry(US, "Trader Joe's 20", merchants={"trader joe's": "pets"})["category"] == "pets"


def test_the_explanation_holds_the_pieces_and_the_readings():
    explanation = read(US, "hi, paid 300 to the visa").explanation
    assert explanation["candidates"][0].items() >= {"rule": "pay_debt", "fit": 92}.items()
    assert {"text": "300", "kind": "amount", "means": "value=300 form=plain"} in explanation["pieces"]


def test_the_command_prints_it(capsys):
    call_command("explain", "no, eran 15 lucas", "--locale", "es-CL")
    printed = capsys.readouterr().out
    assert "15 lucas  amount   value=15000 form=money" in printed
    assert "correct fits better than record: 95 to" in printed
