"""A local Bot API that keeps Telegram's limits, and builds the updates that Telegram would send."""

import itertools
import re
import threading
import time
from collections import defaultdict, deque
from urllib.parse import urlsplit

from tests.fakes.server import LocalServer

TOKEN = "123456:TEST-token_that-must-never-be-logged"
SECRET = "webhook-secret-for-tests"
BOT_NAME = "tally_test_bot"

_BURST = 20  # messages that a chat may get at once, before one a second


class Refusal(Exception):
    def __init__(self, status, description, **parameters):
        self.status = status
        self.body = {"ok": False, "error_code": status, "description": description}
        if parameters:
            self.body["parameters"] = parameters


class FakeTelegram(LocalServer):
    def __init__(self, *, flood_control=True):
        super().__init__()
        self.calls = []  # (method, payload) of every accepted call
        self.blocked = set()
        self.webhook = None
        self.hooks = {}  # by method, called before it is answered
        self._flood_control = flood_control
        self._started = set()
        self._allowance = defaultdict(lambda: (_BURST, time.time()))
        self._faults = defaultdict(deque)
        self._updates = []
        self._poller = None
        self._changed = threading.Condition()
        self._ids = itertools.count(1)

    @property
    def settings(self):
        return {"TELEGRAM_BOT_TOKEN": TOKEN, "TELEGRAM_SECRET": SECRET, "TELEGRAM_API_BASE": self.url}

    # What a test arranges and reads

    def fail_next(self, method, *faults):
        """Each fault is a Refusal, "html" for a proxy's error page, or "hang up"."""
        self._faults[method].extend(faults)

    def payloads(self, method):
        return [payload for name, payload in list(self.calls) if name == method]

    def sent_to(self, chat):
        return [payload for payload in self.payloads("sendMessage") if payload["chat_id"] == chat]

    def texts(self, chat):
        return [payload["text"] for payload in self.sent_to(chat)]

    def queue(self, update):
        """Hold an update for polling. It is numbered here, since ids must rise in the order of the queue."""
        with self._changed:
            update["update_id"] = next(self._ids)
            self._updates.append(update)
            self._changed.notify_all()

    # Updates

    def message(self, chat, text=None, *, language="es", chat_type="private", **content):
        self._started.add(chat)
        message = {
            "message_id": next(self._ids),
            "date": int(time.time()),
            "chat": {"id": chat, "type": chat_type},
            "from": {"id": abs(chat), "is_bot": False, "first_name": "Test", "language_code": language},
        }
        return {"update_id": next(self._ids), "message": message | ({"text": text} if text else {}) | content}

    def edit(self, update, text):
        edited = update["message"] | {"text": text, "edit_date": int(time.time())}
        return {"update_id": next(self._ids), "edited_message": edited}

    def press(self, chat, data, markup=None):
        carrier = self.message(chat, "a reply", **({"reply_markup": markup} if markup else {}))["message"]
        press = {"id": str(next(self._ids)), "from": carrier["from"], "chat_instance": "1", "data": data}
        return {"update_id": next(self._ids), "callback_query": press | {"message": carrier}}

    # The API

    def respond(self, path, payload):
        try:
            body = self._answer(*path.removeprefix("/bot").split("/"), payload)
        except Refusal as refusal:
            return refusal.status, refusal.body
        return 502 if body == "html" else 200, body

    def _answer(self, token, method, payload):
        if token != TOKEN:
            raise Refusal(401, "Unauthorized")
        if not hasattr(self, f"_{method}"):
            raise Refusal(404, "Not Found")
        if hook := self.hooks.get(method):
            hook(payload)
        if self._faults[method]:
            if isinstance(fault := self._faults[method].popleft(), Refusal):
                raise fault
            return fault
        result = getattr(self, f"_{method}")(payload)
        self.calls.append((method, payload))
        return {"ok": True, "result": result}

    def _getMe(self, payload):
        return {"id": 123456, "is_bot": True, "first_name": "Tally", "username": BOT_NAME}

    def _sendMessage(self, payload):
        self._check_chat(payload["chat_id"])
        if not payload.get("text", "").strip():
            raise Refusal(400, "Bad Request: text must be non-empty")
        if len(payload["text"]) > 4096:
            raise Refusal(400, "Bad Request: message is too long")
        keys = [key for row in payload.get("reply_markup", {}).get("inline_keyboard", []) for key in row]
        if len(keys) > 100 or any(not 1 <= len(key["callback_data"].encode()) <= 64 for key in keys):
            raise Refusal(400, "Bad Request: BUTTON_DATA_INVALID")
        self._spend_allowance(payload["chat_id"])
        chat = {"id": payload["chat_id"], "type": "private"}
        return {"message_id": next(self._ids), "date": int(time.time()), "chat": chat, "text": payload["text"]}

    def _sendChatAction(self, payload):
        self._check_chat(payload["chat_id"])
        return True

    def _answerCallbackQuery(self, payload):
        if len(payload.get("text", "")) > 200:
            raise Refusal(400, "Bad Request: MESSAGE_TOO_LONG")
        return True

    def _setMyCommands(self, payload):
        if not all(re.fullmatch(r"[a-z0-9_]{1,32}", each["command"]) for each in payload["commands"]):
            raise Refusal(400, "Bad Request: BOT_COMMAND_INVALID")
        return True

    def _setWebhook(self, payload):
        address = urlsplit(payload["url"])
        if address.scheme != "https" or address.port not in (None, 443, 80, 88, 8443):
            raise Refusal(400, "Bad Request: bad webhook: an HTTPS URL must be provided for webhook")
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", payload["secret_token"]):
            raise Refusal(400, "Bad Request: secret token contains unallowed characters")
        self.webhook = payload
        return True

    def _deleteWebhook(self, payload):
        self.webhook = None
        return True

    def _getUpdates(self, payload):
        if self.webhook:
            raise Refusal(409, "Conflict: can't use getUpdates method while webhook is active")
        with self._changed:
            self._poller = me = object()
            self._changed.notify_all()
            self._updates = [each for each in self._updates if each["update_id"] >= payload.get("offset", 0)]
            # An idle poll is cut short, so that a test can end.
            self._changed.wait_for(lambda: self._updates or self._poller is not me, min(payload.get("timeout", 0), 0.3))
            if self._poller is not me:
                raise Refusal(409, "Conflict: terminated by other getUpdates request")
            return self._updates[: payload.get("limit", 100)]

    def _check_chat(self, chat):
        if chat in self.blocked:
            raise Refusal(403, "Forbidden: bot was blocked by the user")
        if chat not in self._started:
            raise Refusal(400, "Bad Request: chat not found")

    def _spend_allowance(self, chat):
        left, since = self._allowance[chat]
        left = min(_BURST, left + max(time.time() - since, 0))
        if self._flood_control and left < 1:
            raise Refusal(429, "Too Many Requests: retry after 1", retry_after=1)
        self._allowance[chat] = (left - 1, time.time())
