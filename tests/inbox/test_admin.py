import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission
from django.test import Client
from django.urls import reverse

from bot.models import InboundMessage
from inbox.models import ChatMessage, ChatSession
from tests.factories import PASSWORD, UserFactory
from tests.household import furnish
from tests.people import work

SESSIONS = "/admin/inbox/chatsession/"
PARKED = "/admin/bot/parkedmessage/"


def signed_in(**fields):
    client, user = Client(), UserFactory(is_staff=True, **fields)
    client.post("/admin/login/", {"username": user.email.upper(), "password": PASSWORD})
    return client, user


@pytest.fixture
def staff(db, clock):
    return signed_in(is_superuser=True)[0]


@pytest.fixture
def parked(chat, clock, monkeypatch):
    chat.writes("uber 4500")
    with monkeypatch.context() as patch:
        patch.setattr("bot.language.parse", lambda *_: 1 / 0)
        for _ in range(3):
            work()
            clock.shift(4)
    return InboundMessage.objects.get(status="parked")


def transcript_path(staff):
    return re.search(rf'href="({SESSIONS}[^"]+/change/)"', staff.get(SESSIONS).text)[1]


def test_each_session_links_to_its_transcript_in_which_markup_is_text(ana, staff):
    ana.says("gasté 15 lucas en el super")
    ana.says("<script>alert(1)</script> 2500")
    page = staff.get(transcript_path(staff)).text

    assert "Llevas $15.000 gastados en marzo." in page
    assert "register_transaction" in page
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>alert" not in page + staff.get(SESSIONS).text


def test_staff_can_mark_a_session_reviewed(ana, staff):
    ana.says("hola")
    staff.post(transcript_path(staff), {"status": "reviewed", "admin_notes": "fine"})

    assert ChatSession.objects.values_list("status", "admin_notes").get() == ("reviewed", "fine")


def test_a_long_transcript_is_paged(ana, staff):
    ana.says("the very first")
    first = ChatMessage.objects.first()
    ChatMessage.objects.bulk_create(
        ChatMessage(session=first.session, role="user", content="later", sent_at=first.sent_at) for _ in range(200)
    )
    path = transcript_path(staff)

    assert ">the very first</div>" not in staff.get(path).text
    assert ">the very first</div>" in staff.get(path + "?skip=200").text


def test_a_parked_message_is_listed_and_retried_once(ana, chat, staff, parked):
    assert "ZeroDivisionError" in staff.get(PARKED).text

    for _ in range(2):
        staff.post(PARKED, {"action": "retry", "_selected_action": [parked.pk]})
        work()

    assert ana.ledger() == ["-4500 transport"]
    assert chat.replies[-1].startswith("Anoté $4.500")
    assert ChatMessage.objects.filter(role="user").count() == 1


def test_retrying_needs_its_permission(parked):
    viewer, user = signed_in()
    user.user_permissions.add(Permission.objects.get(codename="view_parkedmessage"))
    viewer.post(PARKED, {"action": "retry", "_selected_action": [parked.pk]})

    assert viewer.get(PARKED).status_code == 200
    assert InboundMessage.objects.get().status == "parked"
    assert viewer.get(SESSIONS).status_code == 403


def test_every_list_search_and_page_opens(ana, staff, parked):
    furnish(ana)
    assert "/signup?invite=" in staff.post("/admin/accounts/invitation/add/", {"note": "Beto"}, follow=True).text

    assert admin.site.check(None) == []  # `tally check` may run before the routes have loaded the pages
    for model, page in admin.site._registry.items():
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert staff.get(reverse(f"{name}_changelist"), {"q": "uber"}, follow=True).status_code == 200, model
        listed = staff.get(reverse(f"{name}_changelist"), follow=True).context.get("cl")  # not every page lists
        if listed and (row := listed.result_list.first()):
            assert staff.get(reverse(f"{name}_change", args=[row.pk])).status_code == 200, page


def test_django_starts_without_the_bot(tmp_path):
    script = "import sys, django; django.setup(); print(*sys.modules)"
    environment = {"DJANGO_SETTINGS_MODULE": "tally.settings", "TALLY_DATA_DIR": tmp_path, "TALLY_ENV_FILE": os.devnull}

    loaded = subprocess.check_output(
        [sys.executable, "-c", script], env=environment, cwd=Path(__file__).parents[2], text=True
    ).split()

    assert "bot.models" in loaded
    assert not {"bot.admin", "bot.learning", "bot.pipeline", "bot.tools"} & set(loaded)


def test_staff_can_add_a_user(staff):
    form = {"email": "New@example.com", "locale": "es-MX", "usable_password": "true", "password1": PASSWORD}
    links = {"channel_links-TOTAL_FORMS": 0, "channel_links-INITIAL_FORMS": 0}

    assert staff.post("/admin/accounts/user/add/", form | links | {"password2": PASSWORD}).status_code == 302
    body = {"email": "new@example.com", "password": PASSWORD}
    assert Client().post("/auth/signin", body, "application/json").json()["user"]["currency"] == "MXN"


def test_staff_cannot_change_a_ledger(ana, staff):
    ana.says("uber 4500")
    entry = ana.entries()[0]["id"]

    assert staff.post(f"/admin/finance/entry/{entry}/change/", {"amount_minor": 1}).status_code == 403
    assert staff.post(f"/admin/finance/entry/{entry}/delete/", {"post": "yes"}).status_code == 403


def test_the_admins_login_is_throttled_too(db):
    user, client = UserFactory(is_staff=True), Client()
    for number in range(10):
        client.post("/admin/login/", {"username": user.email, "password": f"guess {number}" if number % 2 else ""})

    assert "Too many requests" in client.post("/admin/login/", {"username": user.email, "password": PASSWORD}).text
