"""A local Cloud API that keeps Meta's limits, and builds the webhooks that Meta would send."""

import hashlib
import hmac
import itertools
import json
import re
import time
from collections import deque

from tests.fakes.server import LocalServer

TOKEN = "EAAG-test-token-that-must-never-be-logged"
APP_SECRET = "app-secret-for-tests"
VERIFY_TOKEN = "verify-token-for-tests"
NUMBER_ID = "106540352242922"
NUMBER = "+1 555-078-3881"

_WINDOW = 24 * 3600
_BURST = 45  # messages that a person may get at once, before one every 6 seconds
_MEDIA_TYPES = ("image/jpeg", "image/png", "text/plain", "application/pdf", "application/vnd.")


class Refusal(Exception):
    def __init__(self, code, message="Refused", status=400, **fields):
        self.status = status
        self.error = {"message": f"(#{code}) {message}", "type": "OAuthException", "code": code, **fields}


def user_id(number):
    """The business-scoped id of the test person with this number."""
    return f"CL.{number}"


def signed(payload):
    """A webhook's bytes and headers. The spacing is such that JSON written again would not match."""
    body = json.dumps(payload, indent=1).encode()
    return body, {"X-Hub-Signature-256": f"sha256={hmac.new(APP_SECRET.encode(), body, hashlib.sha256).hexdigest()}"}


class FakeWhatsApp(LocalServer):
    name = "whatsapp"
    secrets = (TOKEN, APP_SECRET, VERIFY_TOKEN)

    def __init__(self, *, flood_control=True):
        super().__init__()
        self.sent = []  # (the person's id, the message's id, payload) of every accepted message
        self.receipts = []
        self.refused = []  # codes
        self.media = {}  # by id: an Upload
        self.media_host = self.url
        self.templates = set()  # (name, language)
        self.test_recipients = None  # the only numbers that a test number may write to
        self.fails_late = False  # a closed window is reported by a status, after a 200
        self.statuses = []  # the webhooks that such failures call for
        self._flood_control = flood_control
        self._people = {}  # ids, by id and by phone
        self._last_written = {}
        self._paced_until = {}
        self._faults = deque()
        self._ids = itertools.count(1)

    @property
    def settings(self):
        return {
            "WHATSAPP_TOKEN": TOKEN,
            "WHATSAPP_PHONE_NUMBER_ID": NUMBER_ID,
            "WHATSAPP_APP_SECRET": APP_SECRET,
            "WHATSAPP_VERIFY_TOKEN": VERIFY_TOKEN,
            "WHATSAPP_GRAPH_API_BASE": self.url,
        }

    # What a test arranges and reads

    def fail_next(self, *faults):
        """Each is a Refusal, "html" or "hang up", and meets the next call that is not a read receipt."""
        self._faults.extend(faults)

    def sent_to(self, person):
        return [payload for to, _, payload in list(self.sent) if to == user_id(person)]

    def texts(self, person):
        return [_text_of(payload) for payload in self.sent_to(person)]

    # Webhooks

    @staticmethod
    def webhook_request(payload):
        return "/whatsapp/webhook", *signed(payload)

    def webhook(self, *values, number_id=NUMBER_ID, field="messages"):
        common = {"messaging_product": "whatsapp"}
        common["metadata"] = {"display_phone_number": re.sub(r"\D", "", NUMBER), "phone_number_id": number_id}
        entries = [{"id": "1022901", "changes": [{"field": field, "value": common | value}]} for value in values]
        return {"object": "whatsapp_business_account", "entry": entries}

    def value(self, person, text=None, *, phone=None, date=None, context=None, **content):
        """One message. `phone` is "" for someone who shows only a username."""
        phone, sent_at = f"569{person:08}"[:15] if phone is None else phone, int(date or time.time())
        self._people |= {user_id(person): user_id(person), phone: user_id(person)}
        self._last_written[user_id(person)] = max(sent_at, self._last_written.get(user_id(person), 0))
        content = content or {"text": {"body": text}}
        message = {"id": self._new_id(), "from_user_id": user_id(person), "timestamp": str(sent_at)}
        message |= {"type": next(iter(content)), **content} | ({"context": context} if context else {})
        contact = {"profile": {"name": "Test"}, "user_id": user_id(person)}
        if phone:
            message["from"] = contact["wa_id"] = phone
        return {"contacts": [contact], "messages": [message]}

    def message(self, person, text=None, **content):
        return self.webhook(self.value(person, text, **content))

    def press(self, person, data, title, kind="button_reply"):
        context = {"from": NUMBER, "id": self._new_id()}
        return self.message(person, interactive={"type": kind, kind: {"id": data, "title": title}}, context=context)

    def file(self, person, upload, caption=None):
        kind = upload.media_type.partition("/")[0].replace("application", "document").replace("text", "document")
        self.media[media_id := str(next(self._ids))] = upload
        media = {"id": media_id, "mime_type": upload.media_type, "sha256": hashlib.sha256(upload.content).hexdigest()}
        media |= {"url": f"{self.media_host}/expired"} | ({"caption": caption} if caption else {})
        return self.message(person, **{kind: media | ({"filename": upload.name} if kind == "document" else {})})

    def reaction(self, person, emoji):
        """To the last message that they got."""
        last = next(message_id for to, message_id, _ in reversed(self.sent) if to == user_id(person))
        return self.message(person, reaction={"message_id": last} | ({"emoji": emoji} if emoji else {}))

    def status(self, sent, state="failed", code=None):
        to, message_id, payload = sent
        status = {"id": message_id, "status": state, "timestamp": str(int(time.time())), "recipient_user_id": to}
        status |= {key: payload[key] for key in ("biz_opaque_callback_data",) if key in payload}
        if code:
            status["errors"] = [{"code": code, "title": "Failed", "message": "Failed", "error_data": {"details": "No"}}]
        return self.webhook({"contacts": [{"user_id": to}], "statuses": [status]})

    # The API

    def handle(self, request):
        try:
            body = self._answer(request)
        except Refusal as refusal:
            self.refused.append(refusal.error["code"])
            return refusal.status, {"error": refusal.error}
        return 502 if body == "html" else 200, body

    def _answer(self, request):
        if request.headers.get("Authorization") != f"Bearer {TOKEN}":
            raise Refusal(190, "Invalid OAuth access token", status=401)
        if request.payload and request.payload.get("status") == "read":
            self.receipts.append(request.payload)
            return {"success": True}
        if self._faults:
            if isinstance(fault := self._faults.popleft(), Refusal):
                raise fault
            return fault
        match request.path.split("/")[1:]:
            case ["v26.0", number_id, "messages"] if number_id == NUMBER_ID:
                return self._send(request.payload)
            case ["v26.0", number_id, "media"] if number_id == NUMBER_ID:
                return self._upload(request.payload)
            case ["v26.0", number_id] if number_id == NUMBER_ID:
                return {"id": NUMBER_ID, "display_phone_number": NUMBER}
            case ["v26.0", media_id] if upload := self.media.get(media_id):
                address = f"{self.media_host}/attachments/{media_id}"
                return {"id": media_id, "url": address, "mime_type": upload.media_type, "file_size": upload.size}
            case ["attachments", media_id]:
                return self.media[media_id].content
        raise Refusal(100, "Unsupported get request")

    def _upload(self, form):
        _require(form["messaging_product"] == "whatsapp" and form["type"] == form["file"].media_type)
        if not form["type"].startswith(_MEDIA_TYPES):
            raise Refusal(131053, "Media upload error")
        self.media[media_id := str(next(self._ids))] = form["file"]
        return {"id": media_id}

    def _send(self, payload):
        _require(payload["messaging_product"] == "whatsapp" and len(payload.get("biz_opaque_callback_data", "")) <= 512)
        to, kind = self._recipient(payload), payload["type"]
        getattr(self, f"_check_{kind}")(payload[kind])
        sent = (to, self._new_id(), payload)
        if kind != "template" and time.time() - self._last_written[to] > _WINDOW:
            if not self.fails_late:
                raise Refusal(131047, "Re-engagement message", error_data="More than 24 hours have passed")
            self.statuses.append(self.status(sent, code=131047))
        else:
            self._pace(to)
            self.sent.append(sent)
        return {"messaging_product": "whatsapp", "contacts": [{"input": to}], "messages": [{"id": sent[1]}]}

    def _recipient(self, payload):
        if "to" not in payload:
            known = self._people.get(payload["recipient"])
        elif self.test_recipients is not None and payload["to"] not in self.test_recipients:
            raise Refusal(131030, "Recipient phone number not in allowed list")
        else:
            # Without its plus, a number is taken to be in the business's own country.
            digits = payload["to"][1:] if payload["to"].startswith("+") else f"1{payload['to']}"
            forms = (digits, re.sub("^52", "521", digits), re.sub("^54", "549", digits))
            known = next((self._people[form] for form in forms if form in self._people), None)
        if not known:
            raise Refusal(131026, "Message undeliverable")
        return known

    def _check_text(self, text):
        _require(text["body"].strip() and len(text["body"]) <= 4096)

    def _check_image(self, image):
        upload = self.media[image["id"]]
        _require(upload.media_type.startswith("image/") and len(upload.content) <= 5_000_000)
        _require(len(image.get("caption", "")) <= 1024)

    def _check_document(self, document):
        _require(document["id"] in self.media and document["filename"] and len(document.get("caption", "")) <= 1024)

    def _check_interactive(self, interactive):
        _require(1 <= len(interactive["body"]["text"]) <= 1024)
        action = interactive["action"]
        if interactive["type"] == "button":
            choices, most, longest = [each["reply"] for each in action["buttons"]], 3, 20
            _require(len({each["title"] for each in choices}) == len(choices))
        else:
            choices, most, longest = [row for section in action["sections"] for row in section["rows"]], 10, 24
            _require(1 <= len(action["button"]) <= 20 and "header" not in interactive)
        _require(1 <= len({each["id"] for each in choices}) == len(choices) <= most)
        _require(all(1 <= len(each["title"]) <= longest and len(each.get("description", "")) <= 72 for each in choices))

    def _check_template(self, template):
        if (template["name"], template["language"]["code"]) not in self.templates:
            raise Refusal(132001, "Template name does not exist in the translation", status=404)
        (parameter,) = template["components"][0]["parameters"]
        _require(0 < len(parameter["text"]) <= 900 and not re.search(r"[\n\t]| {5}", parameter["text"]))

    def _pace(self, to):
        until = max(self._paced_until.get(to, 0), time.time()) + 6
        if self._flood_control and until - time.time() > _BURST * 6:
            raise Refusal(131056, "Pair rate limit hit")
        self._paced_until[to] = until

    def _new_id(self):
        return f"wamid.HBgL{next(self._ids):020}=="


def _require(condition):
    if not condition:
        raise Refusal(131009, "Parameter value is not valid")


def _text_of(payload):
    content = payload[payload["type"]]
    match payload["type"]:
        case "text":
            return content["body"]
        case "interactive":
            return content["body"]["text"]
        case "template":
            return content["components"][0]["parameters"][0]["text"]
    return content.get("caption", "")
