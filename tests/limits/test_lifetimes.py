"""Each is used a few seconds before its end, and just after it. The clock ticks, hence the margin."""

from datetime import timedelta

import pytest
from django.test import Client

from accounts.models import ChannelLink
from tests.accounts.helpers import me, post, sign_in
from tests.limits.doors import over_mcp
from tests.people import Person

MARGIN = timedelta(seconds=20)


def on_either_side_of(**span):
    lifetime = timedelta(**span)
    return pytest.mark.parametrize(
        ("wait", "is_alive"), [(lifetime - MARGIN, True), (lifetime + timedelta(seconds=1), False)], ids=["in", "past"]
    )


@on_either_side_of(hours=1)
def test_an_access_token(ana, clock, wait, is_alive):
    token = sign_in().json()["access_token"]
    clock.shift(wait)

    assert me(token).status_code == (200 if is_alive else 401)


@on_either_side_of(days=7)
def test_a_refresh_token(ana, clock, wait, is_alive):
    token = sign_in().json()["session"]["refresh_token"]
    clock.shift(wait)

    assert post(Client(), "/auth/refresh", {"refresh_token": token}).status_code == (200 if is_alive else 401)


@on_either_side_of(minutes=10)
def test_a_link_code(ana, unlinked_chat, clock, wait, is_alive):
    code = ana.post("/auth/create-link-token", {"channel": "telegram"}).json()["code"]
    clock.shift(wait)

    assert ("no sirve" not in unlinked_chat.says(f"/start {code}")) == ChannelLink.objects.exists() == is_alive
    assert Client().get(f"/auth/link-code-status/{code}").json()["status"] == ("used" if is_alive else "expired")


@on_either_side_of(hours=24)
def test_an_idempotency_key(ana, clock, wait, is_alive):
    writes = {
        "/api/transactions": {"amount": 1000},
        "/api/tools/register_transaction": {"amount": 1000, "category": "food"},
        "/chat": {"message": "pan 1000"},
    }

    def write_each():
        for path, body in writes.items():
            assert (
                Person(ana.user).post(path, body, headers={"Idempotency-Key": path.ljust(255, "k")}).status_code < 300
            )

    write_each()
    clock.shift(wait)
    write_each()

    assert ana.book.entries.count() == (3 if is_alive else 6)


@on_either_side_of(minutes=10)
def test_a_question_on_a_channel(ana, chat, clock, wait, is_alive):
    chat.says("pagué la luz")
    clock.shift(wait)

    assert chat.says("32.500").startswith("Anoté" if is_alive else "¿Anoto $32.500")
    assert ana.ledger() == (["-32500 utilities"] if is_alive else [])


@on_either_side_of(minutes=10)
@pytest.mark.parametrize("door", ["rest", "mcp"])
def test_a_confirmation(ana, clock, door, wait, is_alive):
    everything = {"where": {"period": "all"}}
    ana.spends(700)
    held = ana.is_refused("delete_transactions", **everything)["details"]["confirmation_id"]
    clock.shift(wait)

    if door == "rest":
        answer = ana.post(f"/api/confirmations/{held}").json()
    else:
        answer = over_mcp(ana, "delete_transactions", confirmation_id=held, **everything)

    assert answer["ok"] if is_alive else "expired" in answer["error"]["message"]
    assert ana.ledger() == ([] if is_alive else ["-700 food"])
