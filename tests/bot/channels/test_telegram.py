import logging

import pytest
from django.test import Client

from bot.models import InboundMessage
from bot.pipeline.telegram import TelegramListener
from tally.logs import JSONFormatter
from tests.fakes.server import Upload
from tests.fakes.telegram import SECRET, TOKEN, Refusal
from tests.services import free_port, wait_until


def post(body, secret=SECRET):
    headers = {} if secret is None else {"X-Telegram-Bot-Api-Secret-Token": secret}
    return Client().post("/telegram/webhook", body, content_type="application/json", headers=headers)


def test_a_message_is_shown_typing_recorded_and_answered(ana, chat, telegram):
    assert chat.says("gasté 15 lucas en el super").endswith("Llevas $15.000 gastados en marzo.")
    assert [method for method, _ in telegram.calls] == ["sendChatAction", "sendMessage"]
    assert ana.entries()[0]["source"] == "telegram"


def test_update_ids_may_fall_and_are_each_bots_own(ana, chat, telegram, settings):
    chat.deliver(telegram.message(chat.id, "uber 4500") | {"update_id": 900})
    chat.deliver(telegram.message(chat.id, "pan 1200") | {"update_id": 5})
    settings.TELEGRAM_BOT_TOKEN = "999:another-bot"
    chat.deliver(telegram.message(chat.id, "metro 800") | {"update_id": 5})
    chat.answer()

    assert len(ana.ledger()) == 3


@pytest.mark.parametrize(
    ("configured", "given"), [(SECRET, "wrong"), (SECRET, "ñ"), (SECRET, None), ("", ""), ("", None)]
)
def test_the_webhook_refuses_without_the_right_secret(chat, telegram, settings, configured, given):
    settings.TELEGRAM_SECRET = configured
    response = post(telegram.message(chat.id, "uber 4500"), given)

    assert (response.status_code, response.json()["error"]["code"]) == (403, "AUTH_ERROR")
    assert not InboundMessage.objects.exists()


@pytest.mark.parametrize("body", ["{not json", "[]", "{}", '{"update_id": "1"}'])
def test_the_webhook_refuses_what_is_not_an_update(chat, body):
    assert post(body).status_code == 400
    assert not InboundMessage.objects.exists()


@pytest.mark.parametrize(
    ("text", "answer"),
    [("uber\x00 4500", "NUL"), ("uber 4500 \ud83d", "dañados")],
    ids=["nul", "surrogate"],
)
def test_bad_text_is_refused_in_the_chat_and_blocks_nothing(ana, chat, text, answer):
    assert answer in chat.says(text)
    chat.says("pan 1200")
    assert ana.ledger() == ["-1200 groceries"]


def test_stickers_and_unknown_updates_block_nothing(ana, chat, telegram):
    assert "Eso no lo puedo leer" in chat.says(sticker={"file_id": "x"})
    chat.deliver({"update_id": 800, "something_new": {"id": 1}})
    chat.deliver({"update_id": 801, "message": {"text": "uber 4500"}})
    chat.deliver({"update_id": 802, "callback_query": 7})
    chat.deliver(telegram.message(chat.id, "uber 4500", date=10**18))
    chat.deliver(telegram.message(chat.id, pinned_message={}))
    chat.deliver(telegram.message(-chat.id, "uber 4500", chat_type="group"))
    chat.says("pan 1200")

    assert ana.ledger() == ["-1200 groceries"]
    assert len(telegram.payloads("sendMessage")) == 2


def test_buttons_are_acknowledged_and_work(ana, chat, telegram):
    chat.says("uber 4500")
    chat.presses("Categoría")
    chat.presses("Viajes")
    assert ana.ledger() == ["-4500 travel"]

    telegram.fail_next("answerCallbackQuery", Refusal(400, "Bad Request: query is too old"))
    chat.presses("Deshacer", telegram.sent_to(chat.id)[0])
    assert ana.ledger() == []
    assert len(telegram.payloads("answerCallbackQuery")) == 2


def test_help_by_command(chat):
    assert chat.says("/help@tally_test_bot") in chat.says("/start")
    assert "Soy Gus" in chat.replies[0]


def test_no_token_reaches_a_log_or_a_row(chat, settings, caplog):
    caplog.set_level(logging.DEBUG)
    caplog.handler.setFormatter(JSONFormatter())
    chat.says("uber 4500")  # urllib3 logs each address
    settings.TELEGRAM_API_BASE = f"http://127.0.0.1:{free_port()}"
    chat.says("pan 1200")

    failure = InboundMessage.objects.last().replies.get().error
    assert "no answer to sendMessage" in failure
    assert "/sendMessage" in caplog.text
    assert TOKEN.partition(":")[2] not in caplog.text + failure


@pytest.mark.long
def test_a_real_client_library_accepts_all_that_passes_either_way(ana, unlinked_chat, telegram, settings):
    from aiogram import methods, types

    chat = unlinked_chat
    code = ana.post("/auth/create-link-token", {"channel": "telegram"}).json()["code"]
    chat.says(f"/start {code}")
    chat.says("chirimbolo 2500")
    chat.presses("Otra…")
    chat.says("pagué la luz")
    listener = TelegramListener()
    listener._connect()
    listener.poll()
    settings.TELEGRAM_MODE, settings.APP_BASE_URL = "webhook", "https://tally.example"
    TelegramListener().run()

    def assert_no_unknown_field(model):
        assert not model.model_extra
        values = [value for _, value in model]
        while values:
            value = values.pop()
            if isinstance(value, list):
                values += value
            elif isinstance(value, types.TelegramObject):
                assert_no_unknown_field(value)

    for method, payload in telegram.calls:
        assert_no_unknown_field(getattr(methods, method[0].upper() + method[1:]).model_validate(payload))
    updates = [chat.update, telegram.edit(chat.update, "pagué el agua"), telegram.press(chat.id, "undo:1")]
    updates += [telegram.reaction(chat.id, "👍"), telegram.membership(chat.id, "member", "kicked")]
    updates += [telegram.file(chat.id, Upload("a", kind, b"")) for kind in ("image/jpeg", "audio/ogg", "text/csv")]
    for update in updates:
        assert_no_unknown_field(types.Update.model_validate(update))
    assert {method for method, _ in telegram.calls} == {
        *("getMe", "getUpdates", "setWebhook", "deleteWebhook", "setMyCommands"),
        *("sendMessage", "sendChatAction", "answerCallbackQuery"),
    }


class TestPolling:
    def test_an_update_is_confirmed_only_once_it_is_stored(self, ana, chat, telegram, monkeypatch):
        listener = TelegramListener()
        telegram.queue(telegram.message(chat.id, "uber 4500"))
        with monkeypatch.context() as patch:
            patch.setattr("bot.pipeline.inbound.store", lambda message: 1 / 0)
            with pytest.raises(ZeroDivisionError):
                listener.poll()
        listener.poll()
        listener.poll()
        chat.answer()

        assert ana.ledger() == ["-4500 transport"]
        assert ["offset" in poll for poll in telegram.payloads("getUpdates")] == [False, False, True]

    @pytest.mark.django_db(transaction=True)
    def test_it_outlasts_errors_and_a_webhook_set_behind_its_back(self, chat, telegram):
        telegram.fail_next("getUpdates", Refusal(429, "Too Many Requests", retry_after=0.1))
        with TelegramListener():
            wait_until(lambda: telegram.payloads("getUpdates"), "it polls")
            telegram.webhook = {"url": "https://elsewhere.example"}
            wait_until(lambda: not telegram.webhook, "it removes the webhook")
            telegram.queue(telegram.message(chat.id, "uber 4500"))
            assert wait_until(InboundMessage.objects.first, "the update is stored").text == "uber 4500"
