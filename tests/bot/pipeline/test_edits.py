"""An edited message corrects its own entry, and is never recorded twice."""

import pytest


def test_an_edit_corrects_its_entry_and_not_the_last(ana, chat):
    first = chat.writes("uber 4500")
    chat.says("pan 1200")

    assert chat.edits(first, "ayer farmacia 5400").startswith("Corregido: quedó $5.400 en Salud (farmacia), ayer.")
    assert ana.ledger() == ["-5400 health", "-1200 groceries"]
    chat.edits(first, "farmacia 5400")
    assert ana.entries()[0]["date"] == "2026-03-18"


def test_an_edit_that_changes_no_word_is_silent(ana, chat):
    chat.says("uber 4500")

    assert chat.edits(chat.update, "uber 4500") == ""
    assert ana.ledger() == ["-4500 transport"]


def test_an_edit_days_later_keeps_the_day_of_the_message(ana, chat, clock):
    chat.says("ayer uber 4500")
    clock.shift(2 * 86400)
    chat.edits(chat.update, "uber 5400")

    assert [(entry.amount_minor, str(entry.date)) for entry in ana.book.entries.all()] == [(5400, "2026-03-18")]


def test_an_edit_keeps_a_correction_made_since(ana, chat):
    chat.says("uber 4500")
    chat.presses("Categoría")
    chat.presses("Viajes")
    chat.edits(chat.update, "uber 5400")

    assert ana.ledger() == ["-5400 travel"]


def test_an_edit_can_add_and_drop_entries(ana, chat):
    chat.says("pan 1200, metro 800")
    chat.edits(chat.update, "pan 1200, metro 800, cine 6000")
    assert ana.ledger() == ["-1200 groceries", "-800 transport", "-6000 entertainment"]

    chat.edits(chat.update, "metro 800, cine 6000")
    assert ana.ledger() == ["-800 transport", "-6000 entertainment"]


def test_an_edit_into_no_expense_offers_to_delete(ana, chat):
    chat.says("uber 4500")

    assert chat.edits(chat.update, "hola") == "¿Borro $4.500 en Transporte (uber)?"
    assert ana.ledger() == ["-4500 transport"]
    chat.presses("Sí")
    assert ana.ledger() == []


def test_an_edit_does_not_bring_back_an_undone_entry_unasked(ana, chat):
    chat.says("uber 4500")
    chat.presses("Deshacer")

    assert chat.edits(chat.update, "uber 5400").startswith("¿Anoto $5.400")
    assert ana.ledger() == []


def test_an_edit_completes_a_message_that_was_asked_about(ana, chat):
    asked = chat.writes("pagué la luz")
    chat.edits(asked, "pagué la luz 32.500")
    chat.edits(asked, "pagué la luz 35.200")

    assert ana.ledger() == ["-35200 utilities"]


def test_both_the_question_and_its_answer_lead_to_the_one_entry(ana, chat):
    asked, answer = chat.writes("pagué la luz"), chat.writes("32.500")
    chat.edits(answer, "35.200")
    assert ana.ledger() == ["-35200 utilities"]

    chat.edits(asked, "pagué el dentista")
    assert ana.ledger() == ["-35200 health"]


def test_an_edited_correction_corrects_the_same_entry(ana, chat):
    chat.writes("uber 4500")
    correction = chat.writes("no, eran 5000")
    chat.writes("pan 1200")
    chat.edits(correction, "no, eran 5500")

    assert ana.ledger() == ["-5500 transport", "-1200 groceries"]


def test_an_old_message_edited_into_a_command_touches_nothing(ana, chat):
    old = chat.writes("hola")
    chat.writes("uber 4500")

    assert "no cambié nada" in chat.edits(old, "borra eso")
    assert ana.ledger() == ["-4500 transport"]


def test_entries_are_paired_by_what_they_say_and_not_by_their_order(ana, chat):
    listed = chat.writes("uber -4000, farmacia 3000")
    chat.says("sí")
    chat.edits(listed, "uber 4000, farmacia 3500")

    assert ana.ledger() == ["-3500 health", "-4000 transport"]


def test_dropping_one_item_keeps_the_corrections_and_deletions_of_the_others(ana, chat):
    listed = chat.writes("uber 5000, farmacia 3000, cine 2000, pan 900")
    chat.writes("el cine fue 2500")
    chat.writes("borra el pan")
    chat.edits(listed, "farmacia 3000, cine 2000, pan 900")

    assert ana.ledger() == ["-3000 health", "-2500 entertainment"]


def test_a_refused_edit_changes_nothing_and_the_next_one_applies_in_full(ana, chat):
    listed = chat.writes("uber 5000, pan 900")
    assert "no cambié nada" in chat.edits(listed, "uber 5500, pan $0")
    assert ana.ledger() == ["-5000 transport", "-900 groceries"]

    chat.edits(listed, "farmacia 5500, pan 900")
    assert ana.ledger() == ["-5500 health", "-900 groceries"]


def test_an_edited_undo_is_no_correction_of_what_it_undid(ana, chat):
    chat.writes("uber 5000")
    chat.writes("no, eran 6000")
    chat.edits(chat.writes("deshacer"), "pan 2000")

    assert ana.ledger() == ["-5000 transport", "-2000 groceries"]


def test_a_full_stop_added_to_an_old_correction_does_not_apply_it_again(ana, chat):
    chat.writes("uber 5000")
    first = chat.writes("no, eran 6000")
    chat.writes("no, eran 7000")
    chat.edits(first, "no, eran 6000.")

    assert ana.ledger() == ["-7000 transport"]


def test_an_edit_or_a_button_leaves_a_pending_question_standing(ana, chat, telegram):
    first = chat.writes("uber 5000")
    chat.says("pagué la luz")
    chat.edits(first, "uber 5500")
    chat.presses("Deshacer", telegram.sent_to(chat.id)[0])
    chat.says("32.500")

    assert ana.ledger() == ["-32500 utilities"]


def test_editing_a_question_away_drops_it(ana, chat):
    chat.edits(chat.writes("pagué la luz"), "hola")
    chat.says("32.500")

    assert ana.ledger() == []


@pytest.mark.parametrize(
    ("text", "edited", "ledger"),
    [
        ("le presté 25 lucas a Nacho", "le presté 30 lucas a Nacho", ["30000 Nacho"]),
        ("pagué 50 lucas de la tarjeta", "pagué 60 lucas de la tarjeta", ["60000 Tarjeta"]),
    ],
)
def test_an_edited_loan_or_payment_is_done_anew_and_only_once(ana, chat, text, edited, ledger):
    first = chat.writes(text)
    chat.edits(first, text.replace("lucas", "mil"))
    chat.edits(first, edited)

    assert ana.ledger() == ledger


def test_an_edited_addition_to_a_goal_replaces_the_first(ana, chat):
    chat.says("quiero ahorrar 500 lucas para un viaje")
    chat.edits(chat.writes("ahorré 100 lucas para el viaje"), "ahorré 120 lucas para el viaje")

    assert ana.rows("goals")[0]["saved_minor"] == 120_000
