"""Test users who talk to Tally through its real routes."""

import json

from asgiref.sync import async_to_sync
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from accounts import api_tokens, sign_ins
from accounts.models import ChannelLink
from bot.pipeline import inbound, outbox, tasks
from finance import books
from tests.fakes.whatsapp import user_id


class Person:
    """Someone on the web, signed in."""

    def __init__(self, user):
        self.user = user
        self.signs_in()
        self.last = None
        self._now = {}

    @property
    def book(self):
        return books.book_of(self.user)

    def signs_in(self):
        """Again, once the clock has moved past the last token's hour."""
        self.client = Client(headers={"Authorization": f"Bearer {sign_ins.open_sign_in(self.user).access}"})
        return self

    def on(self, day):
        """Later tool calls are made at noon of this day."""
        self._now = {"now_iso": f"{day}T12:00:00"}
        return self

    def spends(self, amount, category="food", /, **fields):
        return self.calls("register_transaction", amount=amount, category=category, **fields)

    def confirms(self, tool, /, **arguments):
        """The whole answer to a call that needs confirming."""
        confirmation_id = self.is_refused(tool, **arguments)["details"]["confirmation_id"]
        return self.post(f"/api/confirmations/{confirmation_id}").json()

    def rows(self, resource, **filters):
        return self.client.get(f"/api/{resource}", filters).json()["results"]

    def balances(self):
        return {account["name"]: account["balance_minor"] for account in self.rows("accounts")}

    def post(self, path, body=None, **options):
        return self.client.post(path, {} if body is None else body, content_type="application/json", **options)

    def says(self, message, **fields):
        response = self.post("/chat", {"message": message, **fields})
        assert response.status_code == 200, response.content
        self.last = response.json()
        return self.last["reply"]

    def uploads(self, upload, **fields):
        file = SimpleUploadedFile(upload.name, upload.content, upload.media_type)
        response = self.client.post("/chat/upload", {"file": file, **fields})
        assert response.status_code == 200, response.content
        self.last = response.json()
        return self.last["reply"]

    def streams(self, message, **fields):
        """The events of /chat/stream."""
        response = self.post("/chat/stream", {"message": message, **fields}, headers={"Accept": "text/event-stream"})
        assert response.status_code == 200, response.content
        frames = async_to_sync(_drained)(response).decode().split("\n\n")[:-1]
        events = [json.loads(frame.partition("\ndata: ")[2]) for frame in frames]
        assert [frame.partition("\n")[0] for frame in frames] == [f"event: {event['type']}" for event in events]
        self.last = events[-1]
        return events

    def presses(self, label, answer=None, **fields):
        data = {button["label"]: button["data"] for button in (answer or self.last)["buttons"]}[label]
        return self.says(label, button=data, **fields)

    def calls(self, tool, /, **arguments):
        """The data of a call that must succeed."""
        body = self.post(f"/api/tools/{tool}", self._now | arguments).json()
        assert body["ok"], body
        return body["data"]

    def is_refused(self, tool, /, **arguments):
        """The error of a call that must fail."""
        body = self.post(f"/api/tools/{tool}", self._now | arguments).json()
        assert not body["ok"], body
        return body["error"]

    def entries(self):
        """Oldest first."""
        rows = self.client.get("/api/users/transactions?limit=200").json()["results"]
        return sorted(rows, key=lambda entry: entry["id"])

    def ledger(self):
        signs = {"EXPENSE": "-", "INCOME": "+", "REFUND": "+", "TRANSFER": ""}
        return [
            f"{signs[each['type']]}{each['amount']} {each['category_key'] or each['category'] or each['to_account']}"
            for each in self.entries()
        ]


class Program(Person):
    """Calls for a user, with an API token."""

    def __init__(self, user, read_only=False):
        super().__init__(user)
        self.token = api_tokens.create(user, "A program", read_only=read_only)[1]
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})


async def _drained(response):
    return b"".join([piece async for piece in response.streaming_content])


class Chat:
    """Someone's private chat with the bot, on any channel."""

    def __init__(self, service, chat_id, external_id):
        self.service = service
        self.id = chat_id
        self.external_id = external_id
        self.conversation_id = f"{service.name}:{external_id}"

    def link(self, person):
        ChannelLink.objects.create(user=person.user, channel=self.service.name, external_id=self.external_id)
        return self

    def deliver(self, update):
        """Only the webhook: no worker runs."""
        path, body, headers = self.service.webhook_request(update)
        response = Client().post(path, body, content_type="application/json", headers=headers)
        assert response.status_code == 200, response.content
        return update

    def writes(self, text=None, **content):
        self.update = self.deliver(self.service.message(self.id, text, **content))
        return self.update

    def says(self, text=None, **content):
        self.writes(text, **content)
        return self.answer()

    def sends(self, upload, caption=None):
        self.deliver(self.service.file(self.id, upload, caption))
        return self.answer()

    def reacts(self, emoji):
        self.deliver(self.service.reaction(self.id, emoji))
        return self.answer()

    def answer(self):
        """Let the workers run, and give what they sent here."""
        before = len(self.replies)
        work()
        return "\n".join(self.replies[before:])

    @property
    def replies(self):
        return self.service.texts(self.id)

    @property
    def last(self):
        """The payload of the last message that came here."""
        return self.service.sent_to(self.id)[-1]


class TelegramChat(Chat):
    def __init__(self, telegram, chat_id):
        super().__init__(telegram, chat_id, str(chat_id))
        self.telegram = telegram

    def edits(self, update, text):
        self.deliver(self.telegram.edit(update, text))
        return self.answer()

    def buttons(self, message=None):
        rows = (message or self.last).get("reply_markup", {}).get("inline_keyboard", [])
        return {key["text"]: key["callback_data"] for row in rows for key in row}

    def presses(self, label, message=None, **where):
        markup = (message or self.last)["reply_markup"]
        self.deliver(self.telegram.press(self.id, self.buttons(message)[label], markup, **where))
        return self.answer()

    def file(self, message):
        return message.get("photo") or message.get("document")


class WhatsAppChat(Chat):
    def __init__(self, whatsapp, number):
        super().__init__(whatsapp, number, user_id(number))

    def buttons(self, message=None):
        action = (message or self.last).get("interactive", {}).get("action", {})
        rows = [row for section in action.get("sections", []) for row in section["rows"]]
        return {each["title"]: each["id"] for each in rows + [each["reply"] for each in action.get("buttons", [])]}

    def presses(self, label, message=None):
        kind = f"{(message or self.last)['interactive']['type']}_reply"
        self.deliver(self.service.press(self.id, self.buttons(message)[label], label, kind))
        return self.answer()

    def file(self, message):
        holder = message.get("interactive", {}).get("header", message)
        media = holder.get("image") or holder.get("document")
        return media and self.service.media[media["id"]]


def work():
    """Do all that can be done now, as the workers would."""
    for conversation_id in inbound.waiting().order_by("pk").values_list("conversation_id", flat=True):
        tasks.run_turn(conversation_id)
        if inbound.waiting().filter(conversation=conversation_id, is_slow=True).exists():
            tasks.run_slow_turn.run(conversation_id)
    for conversation_id in outbox.due_conversations():
        tasks.send_replies(conversation_id)
