"""What people say, what they are told, and what their ledger then holds."""

import pytest


def test_the_main_job(ana):
    assert ana.says("gasté 15 lucas en el super") == (
        "Anoté $15.000 en Supermercado (super).\nLlevas $15.000 gastados en marzo."
    )
    assert ana.says("ayer uber 4.500 con la visa") == (
        "Ya. Anoté $4.500 en Transporte (uber), con Visa, ayer.\nLlevas $19.500 gastados en marzo."
    )
    assert ana.ledger() == ["-15000 groceries", "-4500 transport"]


def test_each_locale_writes_money_its_own_way(beto, maya):
    assert beto.says("despensa 1,845.30").startswith("Anoté $1,845.30 en Supermercado")
    assert maya.says("lunch 12.50") == "Recorded $12.50 in Food (lunch).\nYou've spent $12.50 so far in March."
    assert maya.says("museum €9").endswith("You've spent $12.50 and €9.00 so far in March.")


def test_income_is_not_spending(ana):
    assert ana.says("me pagaron el sueldo 900 lucas") == "Anoté un ingreso de $900.000 en Sueldo."
    assert ana.ledger() == ["+900000 salary"]


def test_a_late_evening_belongs_to_the_senders_day_and_month(ana):
    reply = ana.says("pizza 9.000", sent_at="2026-03-01T02:30:00Z")

    assert ana.entries()[0]["date"] == "2026-02-28"
    assert reply.endswith("Llevas $9.000 gastados en febrero.")


def test_several_entries_get_one_reply_and_one_undo(ana):
    assert ana.says("pan 1.200, metro 800").splitlines() == [
        "Anoté 2 movimientos:",
        "• $1.200 en Supermercado (pan)",
        "• $800 en Transporte (metro)",
        "Llevas $2.000 gastados en marzo.",
    ]
    ana.presses("Deshacer")
    assert ana.ledger() == []


def test_fifty_entries_fit_in_a_message_and_more_write_nothing(ana):
    assert "más de 50" in ana.says("\n".join(["metro 800"] * 51))
    assert ana.ledger() == []
    ana.says("\n".join(["metro 800"] * 50))
    assert len(ana.ledger()) == 50


def test_correcting_deleting_and_undoing(maya, stranger):
    maya.says("lunch 14")
    maya.says("taxi 20")
    assert maya.says("the lunch was actually 16").startswith("Fixed: it's now $16.00 in Food")
    assert stranger.says("undo") == "There's nothing left to undo there."
    assert maya.says("delete the last one").startswith("Deleted $20.00 in Transport")
    assert maya.ledger() == ["-16.00 food"]

    assert maya.says("undo").startswith("Undone: brought back $20.00")
    assert "Undone: it's back to $14.00" in maya.says("undo")
    assert maya.ledger() == ["-14.00 food", "-20.00 transport"]


def test_an_expense_can_be_corrected_into_income(ana):
    ana.says("chirimbolo 50.000")
    ana.says("no, era sueldo")

    assert ana.ledger() == ["+50000 salary"]


@pytest.mark.parametrize(
    "text", ["mañana voy a pagar 20 lucas de luz", "hola", "asdf", "/9", "/gasto 5000", "cuánto llevo este mes?"]
)
def test_nothing_is_written_when_nothing_was_spent(ana, text):
    assert ana.says(text)
    assert ana.ledger() == []


def test_help_shows_examples_that_work(ana):
    reply = ana.says("/help")

    assert "“gasté 15 lucas en el super”" in reply
    assert "puede leer los chats" in reply


class TestQuestions:
    def test_an_answer_completes_the_entry_even_after_small_talk(self, ana):
        assert ana.says("pagué la luz") == "Luz. ¿Cuánto fue?"
        assert ana.last["awaiting_input"]
        ana.says("cuánto llevo este mes")
        ana.says("32.500")
        assert ana.ledger() == ["-32500 utilities"]

    def test_an_amount_alone_is_asked_about(self, ana):
        assert ana.says("gasté 12 lucas") == "¿En qué gastaste $12.000?"
        ana.says("en la farmacia")
        assert ana.ledger() == ["-12000 health"]

    @pytest.mark.parametrize("drop", [lambda ana: ana.says("cancelar"), lambda ana: ana.presses("Cancelar")])
    def test_cancelling_drops_it(self, ana, drop):
        ana.says("pagué la luz")
        assert drop(ana) == "Bueno, no anoté nada."
        assert ana.says("32.500") == "¿En qué gastaste $32.500?"

    def test_a_complete_entry_stands_on_its_own(self, ana):
        ana.says("pagué la luz")
        ana.says("uber 5.200")
        ana.says("32.500")
        assert ana.ledger() == ["-5200 transport"]

    @pytest.mark.parametrize(
        ("wait", "sent_at"), [(601, "2026-03-18T09:01:00-03:00"), (0, "2026-03-18T09:11:00-03:00")]
    )
    def test_it_expires_by_either_clock_and_a_late_answer_is_offered_back(self, ana, clock, wait, sent_at):
        ana.says("pagué la luz", sent_at="2026-03-18T09:00:00-03:00")
        clock.shift(wait)

        assert ana.says("32.500", sent_at=sent_at) == "¿Anoto $32.500 en Servicios (luz)?"
        assert ana.ledger() == []
        ana.says("sí", sent_at=sent_at)
        assert ana.ledger() == ["-32500 utilities"]

    def test_the_next_day_it_is_gone(self, ana):
        ana.says("pagué la luz", sent_at="2026-03-17T20:00:00-03:00")
        assert ana.says("32.500") == "¿En qué gastaste $32.500?"

    def test_it_lives_in_the_database_and_not_the_cache(self, ana, settings):
        ana.says("pagué la luz")
        settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}
        ana.says("32.500")
        assert ana.ledger() == ["-32500 utilities"]


class TestBadAmounts:
    def test_a_negative_one_is_offered_as_positive(self, ana):
        assert ana.says("almuerzo -6500").splitlines() == [
            "No lo anoté: el monto no puede ser negativo.",
            "¿Anoto $6.500 en Comida (almuerzo)?",
        ]
        assert ana.ledger() == []
        offer = ana.last
        ana.presses("Sí")
        assert ana.presses("Sí", offer).startswith("Ese botón ya no sirve")
        assert ana.ledger() == ["-6500 food"]

    def test_one_past_the_limit_names_the_limit(self, ana):
        reply = ana.says("arriendo 450.000 lucas")
        assert "menor que $100.000.000" in reply
        assert "¿Anoto $450.000" in reply
        assert ana.ledger() == []

    def test_zero_asks_again(self, beto):
        assert "mayor que cero" in beto.says("torta $0")
        beto.says("45")
        assert beto.ledger() == ["-45.00 food"]

    def test_a_correction_is_checked_too(self, ana):
        ana.says("uber 4500")
        assert "menor que" in ana.says("no, eran 900.000.000")
        assert ana.ledger() == ["-4500 transport"]


class TestButtons:
    def test_undo_takes_back_its_own_entry_once(self, ana):
        ana.says("uber 4500")
        first = ana.last
        ana.says("pan 1200")
        ana.presses("Deshacer", first)
        assert ana.presses("Deshacer", first) == "No queda nada que deshacer ahí."
        assert ana.ledger() == ["-1200 groceries"]

    def test_an_unknown_thing_offers_categories(self, ana):
        ana.says("chirimbolo 2500")
        ana.presses("Otra…")
        ana.presses("Mascotas")
        assert ana.ledger() == ["-2500 pets"]

    def test_they_do_nothing_for_anyone_else(self, ana, stranger):
        ana.says("chirimbolo 2500")
        for button in ana.last["buttons"]:
            assert "chirimbolo" not in stranger.presses(button["label"], ana.last)
        assert ana.ledger() == ["-2500 other"]

    @pytest.mark.parametrize(
        "data", ["undo:zzz", "file:1", "file:²:1", "categories:" + "9" * 30, "yes:", ":", "unlink"]
    )
    def test_made_up_data_is_answered_and_changes_nothing(self, ana, data):
        ana.says("uber 4500")
        assert "No pude procesar" not in ana.says("?", button=data)
        assert ana.ledger() == ["-4500 transport"]


@pytest.mark.parametrize("text", ["saldo porfa", "resumen por favor", "ok, mis metas", "ya, mi patrimonio"])
def test_a_polite_request_is_no_yes_to_an_offer(ana, text):
    ana.says("almuerzo -6500")
    ana.says(text)

    assert ana.ledger() == []


def test_two_balances_in_one_message_are_no_transfer(ana):
    ana.says("mi saldo en el bci es de 300 lucas y en el santander de 120 lucas")

    assert (ana.ledger(), ana.balances()) == ([], {"BCI": 300_000, "Santander": 120_000})


def test_a_debt_that_follows_a_debt_is_no_spending(ana):
    ana.says("debo 900 lucas del cae")
    ana.says("y 200 lucas a coopeuch")
    ana.says("y 3 lucas de pan")

    assert (ana.calls("get_debts")["total_minor"], ana.ledger()) == (1_100_000, ["-3000 groceries"])


def test_a_question_on_a_tag_is_about_its_spending(maya):
    maya.says("flight 300 #denver")

    assert "$300.00 on #denver" in maya.says("how much has #denver cost me")


def test_with_no_budget_what_is_left_is_the_bank_balance(ana):
    ana.says("tengo 100 lucas en el banco")
    ana.says("uber 4 lucas")

    assert ana.says("cuánto me queda?").startswith("Tienes $96.000 en el banco.")
