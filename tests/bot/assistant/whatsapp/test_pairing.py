import json

import pytest
from django.test import Client

from bot.assistant.models import EndedWhatsAppSession, WhatsAppPairing
from bot.assistant.whatsapp import checkup
from bot.pipeline.own_whatsapp import tasks
from tests.accounts.helpers import admin_login, make_owner
from tests.bot.assistant.whatsapp.phones import PEDRO, Phone
from tests.bot.web.pages import MARKUP, opens, reads
from tests.people import Program
from tests.stored import everything_stored


def test_with_no_waha_nothing_is_offered(ana):
    assert not [each for each in ana.rows("tools") if each["name"].startswith("whatsapp")]
    assert ana.post("/auth/whatsapp", {"accept_risk": True}).status_code == 404
    assert 'href="/whatsapp"' not in opens(ana, "/reminders").text


def test_it_is_off_until_the_risk_is_accepted_and_the_code_scanned(maya, waha):
    assert "may ban your number" in reads(maya, "/whatsapp")
    for body in ({}, {"accept_risk": False}, {"accept_risk": "no"}, {"accept_risk": True, "session": "default"}):
        assert maya.post("/auth/whatsapp", body).status_code == 400
    assert (waha.sessions, maya.client.get("/api/whatsapp").json()["status"]) == ({}, "OFF")

    started, _again = (maya.post("/auth/whatsapp", {"accept_risk": True}).json() for _ in range(2))
    (session,) = waha.sessions.values()
    assert started["qr"].startswith("data:image/png;base64,iVBOR")
    assert maya.is_refused("whatsapp_read_messages")["details"]["reason"] == "whatsapp_unpaired"
    assert session.config["webhooks"][0]["hmac"]["key"] not in everything_stored()

    waha.scan(session.name, "12125550100")  # its webhook is lost
    state = maya.client.get("/auth/whatsapp").json()
    assert state == {"paired": True, "status": "WORKING", "phone": "+12125550100", "qr": None}
    assert session.name not in opens(maya, "/whatsapp").text + maya.client.get("/api/exports/json").getvalue().decode()


def test_an_api_token_cannot_pair_see_the_code_or_unpair(phone):
    program = Program(phone.person.user)
    for method in ("GET", "POST", "DELETE"):
        assert program.client.generic(method, "/auth/whatsapp", "{}", "application/json").status_code == 403
    assert program.client.get("/api/whatsapp").json()["paired"]


def test_a_webhook_needs_its_own_sessions_signature_of_the_same_bytes(phone, stranger, waha):
    other = Phone(stranger, waha, "12125550100").pair()
    path, body, headers = waha.webhook_request(waha.become(phone.session, "FAILED"))
    _, theirs, their_headers = waha.webhook_request(waha.become(other.session, "FAILED"))
    refused = [
        (body, {}),
        (body, {"X-Webhook-Hmac": "ñ"}),
        (json.dumps(json.loads(body)), headers),
        (theirs.replace(other.session.encode(), phone.session.encode()), their_headers),
        (b'{"session": ["x"]}', headers),
        (b'{"session": "\\u0000"}', headers),
    ]

    assert {Client().post(path, sent, "application/json", headers=given).status_code for sent, given in refused} == {
        403
    }
    assert WhatsAppPairing.objects.filter(status="WORKING").count() == 2
    for payload in (None, [], {"status": {}}, {"id": "x", "timestamp": "soon"}):
        for kind in ("message", "session.status", "presence.update"):
            phone.hears(waha.event(phone.session, kind, payload))


@pytest.mark.long
def test_a_dropped_phone_is_told_of_once_and_can_be_reconnected(phone, waha, clock):
    stale = waha.event(phone.session, "session.status", {"status": "WORKING"})
    clock.shift(5)
    phone.hears(phone.hears(waha.become(phone.session, "FAILED")))
    phone.hears(stale)

    assert ["se desconectó" in each for each in phone.notices] == [True]
    assert "Desconectado" in reads(phone.person, "/whatsapp")
    assert phone.person.post("/auth/whatsapp", {"accept_risk": True}).json()["status"] == "WORKING"


@pytest.mark.long
def test_unpairing_takes_the_permissions_and_what_was_waiting(phone, waha, monkeypatch):
    monkeypatch.setattr(tasks.dispatcher, "wake", lambda task, *arguments: task.run(*arguments))
    phone.allows(send=True).person.calls("whatsapp_send_message", contact="Pedro", text="Hola")

    assert phone.person.client.delete("/auth/whatsapp").status_code == 204
    tasks.sweep_whatsapp()
    assert (waha.sessions, waha.sent) == ({}, [])
    assert phone.person.calls("whatsapp_list_permissions")["permissions"] == []


def test_deleting_the_account_ends_the_session_even_if_waha_is_down(phone, waha, clock):
    phone.allows(auto_reply=True).gets("Hola")
    waha.is_down = True
    assert phone.person.client.delete("/api/users/me", {}, content_type="application/json").status_code < 300
    phone.sends_out()
    assert phone.session in waha.sessions
    assert not [each for each in (phone.digits, PEDRO[:11]) if each in everything_stored()]

    clock.shift(700)
    waha.is_down = False
    assert ["has not deleted" in each for each in checkup.faults()] == [True]
    phone.sends_out()
    assert (waha.sessions, EndedWhatsAppSession.objects.count()) == ({}, 0)


@pytest.mark.parametrize(
    ("setting", "value", "cure"),
    [("WAHA_API_KEY", "wrong", "refuses WAHA_API_KEY"), ("ENCRYPTION_SECRET", "new", "cannot be decrypted")],
)
@pytest.mark.long
def test_the_doctor_says_what_is_wrong(phone, settings, setting, value, cure):
    assert list(checkup.faults()) == []
    setattr(settings, setting, value)
    assert [cure in each for each in checkup.faults()] == [True]


@pytest.mark.long
def test_the_page_shows_names_as_text_and_the_admin_shows_none(phone):
    phone.with_contact(MARKUP, "+56933330000").allows("+56933330000", send=True, instruction=f"</textarea>{MARKUP}")
    phone.person.calls("whatsapp_send_message", phone="+56933330000", text="Hola")
    make_owner(phone.person)
    admin, pairing = admin_login(), WhatsAppPairing.objects.get()
    rows = (pairing, pairing.sends.get(), pairing.user.whatsapp_permissions.get())
    pages = [
        admin.get(f"/admin/assistant/{row._meta.model_name}/{at}") for row in rows for at in ("", f"{row.pk}/change/")
    ]

    assert MARKUP not in opens(phone.person, "/whatsapp").text
    assert MARKUP in reads(phone.person, "/whatsapp")
    assert {page.status_code for page in pages} == {200}
    shown = "".join(page.text for page in pages)
    assert [each for each in (pairing.session, pairing.secret, "56933330000", "Hola", "Zq") if each in shown] == []
    admin.post("/admin/assistant/whatsapppairing/", {"action": "unpair", "_selected_action": pairing.pk})
    assert not WhatsAppPairing.objects.exists()
