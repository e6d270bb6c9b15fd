import base64
import io
import json
import zipfile
from dataclasses import fields
from datetime import date

import pytest
from asgiref.sync import async_to_sync
from beancount.core import data
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.db.models import CASCADE
from django.test import AsyncClient, Client
from python_calamine import CalamineWorkbook

from accounts import sign_ins
from accounts.models import ChannelLink, User
from bot.tools.exporting import FORMATS
from finance import models
from finance.exports import layout
from inbox.models import ChatSession
from tests.factories import UserFactory
from tests.finance.exports.helpers import balances_of, csv_rows, exported, in_beancount, live_in, restore

# What the JSON export leaves out on purpose. Anything else that is new belongs in finance/exports/layout.py.
MODELS_LEFT_OUT = {
    "BookInvitation": "a secret",
    "DailyRate": "the server's, and each entry has its value",
    "EntryChange": "the history for undo",
    "ImportChunk": "rows that wait to be imported",
    "ImportedRow": "the history of imports, whose entries are exported",
    "StatementImport": "the history of imports",
    "Membership": "who shares a book is not the file's to say",
    "PlanChange": "the history for undo",
}
FIELDS_LEFT_OUT = {
    "*": {"id", "book", "folded_name", "removed_at"},
    "Book": {"created_at"},
    "Entry": {"words", "thread", "origin", "deleted_at", "moved_at"},
    "Recurring": {"author"},
    "Share": {"entry"},
    "User": {"password", "last_login", "is_active", "is_staff", "is_superuser"},
}


def test_every_field_is_exported_or_left_out_on_purpose(user):
    rows = {table.model: table.row for table in layout.TABLES.values()}
    rows |= {models.Book: layout.SettingsRow, models.Entry: layout.EntryRow, models.Share: layout.ShareRow}
    in_file = {model: {each.name for each in fields(row)} for model, row in rows.items()}
    in_file[User] = set(json.loads(exported(user, "json"))["profile"])

    forgotten = [
        f"{model.__name__}.{field.name}"
        for model in (*apps.get_app_config("finance").get_models(), User)
        if model.__name__ not in MODELS_LEFT_OUT
        for field in model._meta.fields
        if field.name not in {*in_file.get(model, ()), *FIELDS_LEFT_OUT["*"], *FIELDS_LEFT_OUT.get(model.__name__, ())}
    ]

    assert forgotten == []


def test_whatever_belongs_to_a_user_is_exported_or_left_out_on_purpose():
    in_file = {
        *("Alert", "PaperAccount", "WatchedSymbol"),
        "ApiToken",
        "Attachment",
        "ChannelLink",
        "ChatSession",
        "GoogleAccount",
        "Picture",
        "Recurring",
        "Search",
        "StatementImport",
        "WebChat",
        "WhatsAppPairing",
        "WhatsAppPermission",
    }
    in_file |= {"Collection", "Contact", "Event", "Memory", "Profile", "CronJob", "JobRun", "Pulse"}
    secrets = {"BookInvitation", "CalendarFeed", "LinkCode", "RecoveryCode", "SecondFactor", "SignIn"}
    workings = {"Confirmation", "IdempotentRequest", "InboundMessage", "Membership", "Nudge", "ToolRun"}
    workings |= {"PredictionWait", "ToldFinding"}
    staffs = {"ChatReading", "LogEntry"}
    owned = {
        each.related_model.__name__
        for each in User._meta.get_fields(include_hidden=True)
        if getattr(each, "on_delete", None) is CASCADE and not each.related_model._meta.auto_created
    }

    assert owned - in_file - secrets - workings - staffs == set()  # anything new belongs in bot/tools/exporting.py


def test_json_lists_imports_and_sent_files_and_holds_their_contents_on_request(ana):
    statement = b"Fecha,Detalle,Monto\n14/03/2026,PAN,-900"
    ana.client.post("/api/imports", {"file": SimpleUploadedFile("marzo.csv", statement)})
    ana.client.post("/chat/upload", {"file": SimpleUploadedFile("marzo.csv", statement)})

    plain, full = (ana.client.get(f"/api/exports/json{query}").getvalue() for query in ("", "?files=1"))

    assert [(each["file_name"], each["imported"]) for each in json.loads(plain)["imports"]] == [("marzo.csv", 1)]
    assert [(each["name"], "base64" in each) for each in json.loads(plain)["files"]] == [("marzo.csv", False)]
    assert base64.b64decode(json.loads(full)["files"][0]["base64"]) == statement
    assert restore(ana.user, full).duplicates == 1


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_downloads_for_its_owner_alone(ana, stranger, format):
    ana.spends(5, description="zapallo")

    def text_for(person):
        response = person.client.get(f"/api/exports/{format}", headers={"Accept": "text/csv"})
        content = response.getvalue()
        assert response["Content-Disposition"] == f'attachment; filename="tally-2026-03-18.{format}"'
        assert (response["Content-Length"], response["Cache-Control"]) == (str(len(content)), "private, no-store")
        return zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml") if format == "xlsx" else content

    assert b"zapallo" in text_for(ana)
    assert b"zapallo" not in text_for(stranger)
    assert Client().get(f"/api/exports/{format}").status_code == 401


def test_an_unknown_format_is_told_the_known_ones(ana):
    response = ana.client.get("/api/exports/pdf")

    assert (response.status_code, response.json()["error"]["message"]) == (
        404,
        "The formats are csv, xlsx, json, beancount.",
    )


def test_under_asgi_the_file_is_sent_in_pieces(ana):
    headers = {"Authorization": f"Bearer {sign_ins.open_sign_in(ana.user).access}"}

    @async_to_sync
    async def download():
        response = await AsyncClient().get("/api/exports/csv", headers=headers)
        return b"".join([chunk async for chunk in response.streaming_content])

    assert download() == exported(ana.user, "csv")


def test_json_has_ones_own_chats_and_books_and_nothing_private_of_others(ana, beto, stranger):
    beto.says("tacos 80")
    ana.says("gasté 5000 en zapallo")
    code = ana.post(f"/api/books/{ana.book.pk}/invitations").json()["code"]
    beto.post("/api/books", {"code": code})
    ChatSession.objects.update(admin_notes="a note by staff")

    anas, betos = (exported(person.user, "json").decode() for person in (ana, beto))

    document = json.loads(betos)
    assert [[entry["description"].lower() for entry in book["entries"]] for book in document["books"]] == [
        ["zapallo"],
        ["tacos"],
    ]
    assert document["books"][0]["entries"][0]["author"] == "Ana"
    assert [(each["role"], "tacos" in each["content"].lower()) for each in document["chats"][0]["messages"]] == [
        ("user", True),
        ("assistant", True),
    ]
    assert "tacos" not in anas.lower()
    assert [each for each in ("gasté", ana.user.email, beto.user.password, "by staff", "web:") if each in betos] == [
        "web:"
    ]
    assert betos.count("web:") == 1
    assert "set aside" in restore(stranger.user, betos.encode()).skipped[0].reason


def test_a_chat_that_changed_hands_gives_only_its_new_owners_part(chat, beto):
    chat.says("gasté 5000 en zapallo")
    ChannelLink.objects.update(user=beto.user)
    chat.says("tacos 80")

    content = exported(beto.user, "json")

    assert (b"tacos 80" in content, b"zapallo" in content.lower()) == (True, False)


def test_spreadsheets_keep_text_as_text_and_numbers_as_numbers(ana):
    texts = ["=1+1", "@x", "007", "http://example.com", "<r>a & b</r>", "a\x01_x0041_"]
    for text in texts:
        ana.spends("12.50", currency="USD", cost=9000, description=text, account="=Visa")

    content = exported(ana.user, "xlsx")

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    header, *rows = workbook.get_sheet_by_name("Movimientos").to_python()
    assert header[:5] == ["Fecha", "Tipo", "Monto", "Moneda", "Descripción"]
    assert [row[:5] for row in rows] == [[date(2026, 3, 18), "Gasto", -12.5, "USD", text] for text in texts]
    assert workbook.get_sheet_by_name("Cuentas").to_python()[2][:3] == ["=Visa", "Tarjeta", -54_000]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    first = csv_rows(exported(ana.user, "csv"))[0]
    assert (first["description"], first["account"], first["amount"]) == ("'=1+1", "'=Visa", "-12.50")


def test_a_full_book_has_its_balances_in_beancount_and_its_plans_in_the_workbook(ana):
    book = live_in(ana)

    directives, by_beancount = in_beancount(ana.user)

    assert by_beancount == balances_of(ana.user)
    narrations = {each.narration for each in directives if isinstance(each, data.Transaction)}
    assert narrations >= set(book.entries.values_list("description", flat=True))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(exported(ana.user, "xlsx")))
    assert workbook.get_sheet_by_name("Metas").to_python()[1] == ["Zanzíbar", 1_000_000, 100_000, date(2099, 12, 31)]
    assert workbook.get_sheet_by_name("Presupuestos").to_python()[2][:3] == ["Tope variable", "", 300_000]
    assert workbook.get_sheet_by_name("Recurrentes").to_python()[1][:5] == [
        "Zoológico",
        "Gasto",
        30_000,
        "CLP",
        "Mensual",
    ]


def test_an_empty_book_is_a_sound_ledger(user):
    assert in_beancount(user)[1] == {}


def test_an_export_outside_a_transaction_leaves_none_open(transactional_db):
    user = UserFactory()

    assert json.loads(exported(user, "json"))["books"][0]["entries"] == []

    with transaction.atomic():
        user.save()
