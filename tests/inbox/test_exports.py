import csv
import json
import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from bot.learning import loop
from inbox import feedback, transcripts
from inbox.models import ChatMessage, ChatReading, ChatSession
from tally import startup
from tests.factories import UserFactory

PETS = [{"name": "register_transaction", "arguments": {"amount": "8500", "category": "pets"}}]
DETAILS = ("Ana", "Prueba", "ana@", "8765", "345.678", "Kiko", "kiko", "web:1")
RANDOM_DIGITS = re.compile(r"[0-9a-f]{16,}|(?<=:\d\d)\.\d+")  # ids, and fractions of a second


@pytest.fixture
def admin(db, monkeypatch):
    monkeypatch.setattr(startup, "migrate", lambda: None)
    return UserFactory(is_staff=True, is_superuser=True)


def rate(reviewer, rating, **said):
    feedback.give(ChatMessage.objects.filter(role="assistant").latest("pk"), reviewer, rating=rating, **said)


def export(*arguments):
    call_command("export_chats", *arguments, stdout=(text := StringIO()))
    return text.getvalue()


def examples(format, *arguments):
    return [json.loads(line) for line in export("--format", format, *arguments).splitlines()]


@pytest.mark.parametrize("format", ["json", "csv", "sft", "dpo", "kto"])
def test_every_format_is_redacted_unless_told_otherwise(ana, admin, format):
    ana.says("hola, soy Ana Prueba, ana@example.com, +56 9 8765 4321, rut 12.345.678-5")
    ana.says("le presté 5.000 a kiko")
    rate(admin, "bad", note="Ana lo dijo", better_reply="Anoté $5.000 para Kiko.")

    redacted, whole = export("--format", format), export("--format", format, "--no-redact")

    assert [detail for detail in DETAILS if detail in RANDOM_DIGITS.sub("", redacted)] == []
    assert "$5.000" in redacted
    assert "+56 9 8765 4321" in whole


def test_a_formula_is_text_in_the_csv(ana, admin):
    ana.says('=HYPERLINK("x")')
    rate(admin, "bad", note="@SUM(A1)")

    said, reply = csv.DictReader(StringIO(export("--format", "csv").lstrip("\ufeff")))

    assert (said["content"], reply["note"], reply["rating"]) == ('\'=HYPERLINK("x")', "'@SUM(A1)", "bad")


def test_training_files_teach_the_reading_and_the_wording(ana, admin):
    ana.says("zorblax 8.500")
    rate(admin, "bad", right_calls=PETS)
    ana.says("pan 900")
    rate(admin, "good")
    thanks = ana.says("gracias")
    rate(admin, "bad", better_reply="De nada.")
    ana.says("leche 1.200")
    feedback.thumb(ChatMessage.objects.latest("pk"), ana.user, "bad")

    reading, wording = examples("dpo")
    assert [each["role"] for each in reading["prompt"]] == ["system", "user"]
    assert reading["chosen"][0]["tool_calls"][0]["function"] == PETS[0]
    assert reading["rejected"][0]["tool_calls"][0]["function"]["arguments"]["category"] == "other"
    assert [tool["function"]["name"] for tool in reading["tools"]] == ["register_transaction"]
    assert (wording["chosen"][0]["content"], wording["rejected"][0]["content"][:5]) == ("De nada.", thanks[:5])
    assert [each["label"] for each in examples("kto")] == [True, False, True, True, True, False, False]
    *_, grounded, _ = examples("sft")
    assert [each["role"] for each in grounded["messages"][-4:]] == ["user", "assistant", "tool", "assistant"]

    pair = examples("dpo", "--openai")[0]
    assert set(pair) == {"input", "preferred_output", "non_preferred_output"}
    assert json.loads(pair["preferred_output"][0]["tool_calls"][0]["function"]["arguments"]) == PETS[0]["arguments"]
    assert [each.get("weight") for each in examples("sft", "--openai")[1]["messages"]] == [None, None, 0, None, None]


def test_training_files_leave_out_whatsapp_and_those_who_opt_out(ana, beto, maya, admin):
    for person in (ana, beto, maya):
        person.says("pizza 900")
        rate(admin, "good")
    ChatSession.objects.filter(user=beto.user).update(channel="whatsapp")

    assert "won't be used for training" in maya.says("please don't use my chats for training")
    assert "no se usarán para entrenar" in ana.says("no quiero que usen mis mensajes para entrenar")
    assert examples("kto", "--no-redact") == []
    assert len(json.loads(export())) == 3

    ana.says("usa mis chats para entrenar")
    assert len(examples("kto")) == 2


def test_a_group_is_neither_trained_on_nor_learned_from(ana, admin):
    lines = [ChatMessage(role=role, content="zorblax 900", sent_at=timezone.now()) for role in ("user", "assistant")]
    transcripts.append("telegram:-100", lines, user=ana.user, identifier="-100")

    assert loop.learn_from(feedback.give(lines[1], admin, rating="bad", right_calls=PETS)) is None
    assert examples("kto") == []


def test_the_command_filters_and_writes_a_private_file(ana, beto, admin, tmp_path):
    ana.says("pan 900", sent_at="2026-03-01T12:00:00Z")
    beto.says("pan 9")

    export("--since", "2026-03-01", "--until", "2026-03-01", "-o", file := tmp_path / "chats.json")

    assert [chat["locale"] for chat in json.loads(file.read_text())] == ["es-CL"]
    assert file.stat().st_mode & 0o077 == 0
    with pytest.raises(CommandError, match="No user has the email"):
        export("--user", "nobody@example.com")


def test_the_action_asks_for_a_format_and_logs_who_exported(ana, beto, admin):
    ana.says("hola")
    beto.says("hola")
    (client := Client()).force_login(admin)
    selection = {"action": "export_chats", "index": 0, "_selected_action": f"web:{ana.user.pk}"}

    assert "1 chat selected" in client.post("/admin/inbox/chatsession/", selection).text
    response = client.post("/admin/inbox/chatsession/", selection | {"format": "json"})

    [chat] = json.loads(response.getvalue())
    assert (chat["user_identifier"], chat["messages"][0]["content"]) == ("[user]", "hola")
    assert list(ChatReading.objects.values_list("user", "way")) == [(ana.user.pk, "export")]
