import io

import pytest
from django.utils.timezone import now

from bot.models import InboundMessage
from bot.pipeline import tasks
from inbox.models import Attachment, ChatMessage
from tests.limits.doors import CHANNELS, CHATS, chat_door, refusal
from tests.people import work


def through(*doors):
    return pytest.mark.parametrize("says", doors, indirect=True)


def entries(count):
    return "\n".join(f"pan {1000 + number}" for number in range(count))


@through(*CHATS, *CHANNELS)
def test_a_message_has_4096_characters(ana, says):
    longest = "uber 4500 ".ljust(4096, "ñ")

    for over in (f"{longest}ñ", longest * 30):
        assert "4096" in says(over).replace(".", "").replace(",", "")
    assert ana.ledger() == []

    says(longest)
    assert ana.ledger() == ["-4500 transport"]
    assert ChatMessage.objects.filter(role="user", content=longest).exists()


def test_so_has_a_files_caption(ana):
    response = ana.client.post("/chat/upload", {"file": io.BytesIO(b"x"), "message": "x" * 100_000})

    assert refusal(response.json()) == ("VALIDATION_ERROR", "message")
    assert (Attachment.objects.count(), InboundMessage.objects.count()) == (0, 0)


@pytest.mark.parametrize("amount", ["9" * 24, "9" * 25, "9" * 4000, "$" + "9" * 4000, "1" + ".000" * 900], ids=len)
def test_an_amount_of_any_length_is_told_the_limit(ana, amount):
    assert "menor que $100.000.000" in ana.says(f"uber {amount}")
    assert "Cuánto" in ana.says("gasté en uber")
    assert "menor que $100.000.000" in ana.says(amount)
    assert ana.ledger() == []


@through("web", "telegram")
def test_a_message_has_50_entries(ana, says):
    for count in (51, 400):
        assert "más de 50 movimientos" in says(entries(count))
    assert ana.ledger() == []

    reply = says(entries(50))
    assert ana.ledger() == [f"-{1000 + number} groceries" for number in range(50)]
    assert all(f"$1.{number:03}" in reply for number in range(50))


@through(*CHATS)
def test_sent_at_is_at_most_5_minutes_ahead(ana, says):
    for ahead in ("2026-03-18T15:06:00Z", "2026-03-18T12:06:00", "2099-01-01T00:00:00Z"):
        assert "5 minutes" in says("uber 4500", sent_at=ahead)
    assert not InboundMessage.objects.exists()

    says("uber 4500", sent_at="2026-03-18T15:05:00Z")
    says("pan 1200", sent_at="2026-03-17T23:30:00")  # with no offset, in her own zone
    assert [entry["date"] for entry in ana.entries()] == ["2026-03-18", "2026-03-17"]


@pytest.mark.django_db(transaction=True)
def test_the_web_takes_30_messages_a_minute_over_all_its_doors(ana, beto, request):
    for number in range(30):
        ana.says("hola", message_id=str(number))
    response = ana.post("/chat", {"message": "uber 4500"})

    assert (response.status_code, response.json()["error"]["code"]) == (429, "RATE_LIMIT")
    assert 0 < int(response["Retry-After"]) <= 60
    assert all("Try again in" in chat_door(request, door)("uber 4500") for door in ("stream", "socket"))
    assert ana.client.post("/chat/upload", {"file": io.BytesIO(b"x")}).status_code == 429
    assert (InboundMessage.objects.count(), Attachment.objects.count()) == (30, 0)
    assert ana.says("hola", message_id="0")
    assert beto.says("hola")


@pytest.mark.usefixtures("cache_on_the_clock")
class TestOnAChannel:
    def test_past_30_a_minute_messages_wait_their_turn(self, ana, chat, clock):
        for number in range(33):
            chat.writes(f"metro {800 + number}")
        work()
        assert len(ana.ledger()) == 30

        clock.shift(61)
        work()
        assert ana.ledger() == [f"-{800 + number} transport" for number in range(33)]

    @pytest.mark.parametrize("channel", ["chat", "whatsapp_chat"])
    def test_past_1000_waiting_the_sender_is_told_once(self, request, channel):
        chat = request.getfixturevalue(channel)
        earlier = {"conversation_id": chat.conversation_id, "channel": chat.service.name, "sender": chat.external_id}
        InboundMessage.objects.bulk_create(
            InboundMessage(delivery_id=number, sent_at=now(), **earlier) for number in range(-968, 0)
        )
        for _ in range(35):
            chat.writes("metro 800")
        tasks.send_replies(chat.conversation_id)

        assert InboundMessage.objects.count() == 1000
        assert len(chat.replies) == 1
        assert "1.000 mensajes en espera" in chat.replies[0]
