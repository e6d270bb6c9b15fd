"""A statement, sent to the chat."""

import subprocess
from pathlib import Path

import pytest
from django.db import connection

from bot.pipeline import tasks
from bot.pipeline.files import statements
from tests.fakes.server import Upload
from tests.finance.statements.helpers import pdf
from tests.stored import everything_stored

ROWS = """Fecha;Descripción;Cargo;Abono
13/03/2026;COMPRA JUMBO;15.000;
16/03/2026;UBER TRIP;4.500;
17/03/2026;PAN;mucho;
"""
CARTOLA = Upload("cartola.csv", "text/csv", ROWS.encode())
PASSWORD = "s3cr3t0-77"


def csv(text):
    return Upload("bank.csv", "text/csv", text.encode())


def locked():
    page = "Fecha         Detalle       Monto\n13/03/2026    JUMBO       -15.000\n16/03/2026    UBER         -4.500"
    return Upload("cartola.pdf", "application/pdf", pdf(page, password=PASSWORD))


def test_preview_confirm_and_undo(ana, chat):
    chat.says("el lunes uber 4500")

    preview = chat.sends(CARTOLA)

    assert "salen $19.500" in preview
    assert "• Nuevos: 1\n• Ya anotados: 1" in preview
    assert "Línea 4: no entiendo su monto" in preview
    assert ana.ledger() == ["-4500 transport"]

    offer = chat.last
    assert chat.presses("Importar") == "Importación lista. Movimientos nuevos: 1."
    chat.presses("Importar", offer)
    assert ana.ledger() == ["-4500 transport", "-15000 groceries"]

    assert chat.presses("Deshacer") == "Deshice la importación entera."
    assert ana.ledger() == ["-4500 transport"]


def test_in_words_and_a_second_time(ana):
    ana.uploads(CARTOLA)
    ana.says("sí, dale")

    assert ana.uploads(CARTOLA).endswith("No hay nada que agregar.")
    assert "se deshace entera" in ana.says("deshacer")
    ana.presses("Deshacer")
    assert ana.ledger() == []


@pytest.mark.parametrize("order", ["deshaz la importación", "please undo the last import"])
def test_an_import_is_undone_by_name_and_a_later_entry_stays(ana, order):
    assert ana.says(order) == "No hay ninguna importación que deshacer."
    ana.uploads(CARTOLA)
    ana.says("sí")
    ana.says("pan 900")

    assert ana.says(order).endswith("Movimientos que agregó: 2.")
    ana.presses("Deshacer")
    assert ana.ledger() == ["-900 groceries"]


@pytest.mark.parametrize("way", ["says", "presses"])
def test_cancelling(ana, way):
    ana.uploads(CARTOLA)

    getattr(ana, way)("Cancelar")
    ana.says("sí")

    assert ana.ledger() == []


def test_another_user_cannot_press_its_buttons(ana, beto):
    ana.uploads(CARTOLA)

    assert "ya no está" in beto.presses("Importar", ana.last)
    assert ana.ledger() == beto.ledger() == []


def test_one_question_whose_answer_is_remembered(ana):
    unclear = "Date,Description,Debit,Credit\n02/01/2026,{},9000,\n"

    assert "¿qué va primero?" in ana.uploads(csv(unclear.format("Jumbo")))
    ana.presses("El mes")
    ana.presses("Importar")

    assert ana.entries()[0]["date"] == "2026-02-01"
    assert "1 de febrero" in ana.uploads(csv(unclear.format("Lider")))


OPEN_ORDER = "Date,Description,Debit,Credit\n02/01/2026,Jumbo,9000,\n"
OPEN_DIRECTION = "Fecha;Detalle;Monto\n14/02/2026;QUILL;9000\n"


@pytest.mark.parametrize(
    ("file", "typed", "expected"),
    [
        (OPEN_ORDER, "el mes", "1 de febrero"),
        (OPEN_ORDER, "primero va el día", "2 de enero"),
        (OPEN_ORDER, "mes/día", "1 de febrero"),
        (OPEN_DIRECTION, "son gastos", "salen $9.000"),
        (OPEN_DIRECTION, "ingreso", "Entran $9.000"),
        ("Fecha;Detalle;Cargo\n14/02;QUILL;9000\n", "es del 2025", "de 2025"),
    ],
)
def test_the_question_can_be_answered_in_words(ana, file, typed, expected):
    ana.uploads(csv(file))

    assert expected in ana.says(typed)


@pytest.mark.parametrize(
    ("file", "typed"),
    [(OPEN_ORDER, "cuánto llevo este mes"), (OPEN_ORDER, "menú del día 4500"), (OPEN_DIRECTION, "no son gastos")],
)
def test_other_words_are_no_answer(ana, file, typed):
    ana.uploads(csv(file))

    assert "Movimientos leídos" not in ana.says(typed)


def test_a_repeating_charge_is_offered_as_a_subscription(ana):
    months = "".join(f"15/0{month}/2026;NETFLIX.COM;8.990;\n" for month in (1, 2, 3))
    ana.uploads(csv(f"Fecha;Descripción;Cargo;Abono\n{months}"))
    assert "se repiten cada mes" in ana.presses("Importar")

    ana.presses(ana.last["buttons"][1]["label"])

    assert [rule["amount_minor"] for rule in ana.rows("recurring")] == [8990]


def test_a_long_one_goes_on_while_they_chat_and_says_when_it_ends(ana, chat, monkeypatch, clock):
    monkeypatch.setattr(statements, "_WAITED_FOR_SECONDS", -1)
    rows = "".join(f"13/03/2026;TIENDA {number};{1000 + number};\n" for number in range(1001))
    chat.sends(csv(f"Fecha;Descripción;Cargo;Abono\n{rows}"))

    assert chat.presses("Importar").startswith("Voy en 1.000 de 1.001")
    assert "Anoté $700" in chat.says("pan 700")
    clock.shift(20)
    for _ in range(2):
        tasks.resume_imports.run()

    assert chat.answer() == "Importación lista. Movimientos nuevos: 1.001."


class TestAPassword:
    def test_is_asked_for_used_and_kept_nowhere(self, ana, chat, caplog):
        assert "tiene clave" in chat.sends(locked())
        assert "no lo abre" in chat.says("wr0ng-0ne")
        assert "Nuevos: 2" in chat.says(f"la clave es {PASSWORD}")
        chat.edits(chat.update, PASSWORD)
        chat.presses("Importar")

        assert len(ana.ledger()) == 2
        assert not any(secret in everything_stored() + caplog.text for secret in (PASSWORD, "wr0ng-0ne"))

    @pytest.mark.django_db(transaction=True)
    @pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL keeps dead rows until it vacuums")
    def test_is_gone_from_the_databases_files(self, chat):
        chat.sends(locked())
        assert "Nuevos: 2" in chat.says(f"la clave es {PASSWORD}")

        # By another process, since closing a file would drop this one's locks on it.
        files = [str(each) for each in Path(connection.settings_dict["NAME"]).parent.glob("test.sqlite3*")]
        assert len(files) > 1
        assert subprocess.run(["grep", "-q", PASSWORD, *files]).returncode == 1

    def test_may_be_the_caption(self, ana):
        assert "Nuevos: 2" in ana.uploads(locked(), message=PASSWORD)
        assert PASSWORD not in everything_stored()

    def test_stays_out_of_the_transcript_during_maintenance(self, ana, chat, settings):
        chat.sends(locked())
        settings.DISABLE_AI = True
        chat.says(PASSWORD)
        settings.DISABLE_AI = False

        assert "Nuevos: 2" in chat.answer()
        assert PASSWORD not in everything_stored()

    def test_an_entry_is_not_taken_for_one(self, ana):
        ana.uploads(locked())

        ana.says("uber 4500")

        assert ana.ledger() == ["-4500 transport"]
        assert "uber 4500" in ana.client.get("/chat/history").text
