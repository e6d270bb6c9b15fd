from accounts.models import ChannelLink
from inbox.models import ChatMessage, ChatSession
from tests.fakes.telegram import BOT_NAME, Refusal
from tests.people import TelegramChat


def new_code(person):
    return person.post("/auth/create-link-token", {"channel": "telegram"}).json()


def test_an_unlinked_sender_is_told_how_to_link_in_their_language(unlinked_chat):
    assert "/start CÓDIGO" in unlinked_chat.says("gasté 15 lucas en el super")
    assert "Go to http://127.0.0.1:8000" in unlinked_chat.says("/start", language="en-GB")
    assert ChatSession.objects.get().user is None


def test_a_code_links_the_chat_names_the_account_and_is_announced(ana, chat, unlinked_chat):
    chat.says("hola")
    link = new_code(ana)
    assert link["url"] == f"https://t.me/{BOT_NAME}?start={link['code']}"

    unlinked_chat.writes(f"/start {link['code'].lower()}")
    unlinked_chat.says("uber 4500")

    assert "ana@example.com" in unlinked_chat.replies[0]
    assert ana.ledger() == ["-4500 transport"]
    assert "Se vinculó un chat de Telegram" in chat.replies[-1]
    assert "Se vinculó" in ana.client.get("/chat/history").json()["results"][-1]["content"]
    assert not ChatMessage.objects.filter(content__icontains=link["code"]).exists()


def test_a_code_works_once_and_for_ten_minutes(ana, unlinked_chat, telegram, clock):
    used, late = new_code(ana)["code"], new_code(ana)["code"]
    unlinked_chat.says(f"/start {used}")
    other = TelegramChat(telegram, 55)

    assert "no sirve" in other.says(f"/start {used}")
    clock.shift(601)
    assert "no sirve" in other.says(f"/start {late}")
    assert ChannelLink.objects.count() == 1


def test_guesses_are_throttled(ana, unlinked_chat):
    for number in range(5):
        unlinked_chat.says(f"/start 0000000{number}")

    assert "Demasiados intentos" in unlinked_chat.says(f"/start {new_code(ana)['code']}")
    assert not ChannelLink.objects.exists()


def test_a_chat_moves_only_after_unlinking_and_leaves_its_past_behind(ana, beto, chat):
    chat.says("uber 4500")
    entry = chat.update
    code = new_code(beto)["code"]
    assert "otra cuenta" in chat.says(f"/start {code}")

    chat.says("/unlink")
    chat.says(f"/start {code}")
    chat.says("borra eso")
    chat.says("tacos 90")
    chat.edits(entry, "uber 5000")

    assert ana.ledger() == ["-4500 transport"]
    assert beto.ledger() == ["-90.00 food"]


def test_the_unlink_button(ana, unlinked_chat):
    unlinked_chat.says(new_code(ana)["code"])
    assert "Desvinculé" in unlinked_chat.presses("Desvincular")
    assert not ChannelLink.objects.exists()


def test_a_deactivated_user_records_nothing(ana, chat):
    ana.user.is_active = False
    ana.user.save()

    assert "desactivada" in chat.says("uber 4500")
    assert not ana.book.entries.exists()


def test_a_code_is_given_even_while_telegram_is_down(ana, telegram):
    telegram.fail_next("getMe", Refusal(500, "Internal Server Error"))
    link = new_code(ana)

    assert (len(link["code"]), link["url"]) == (8, None)
