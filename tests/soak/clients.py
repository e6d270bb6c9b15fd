"""Deliver a person's messages as their channel or their program would: in order, each until it is accepted."""

from collections import Counter

import requests

from tests.services import wait_until
from tests.soak import phrases
from tests.soak.ledger import Entry

_PATIENCE_SECONDS = 5  # less than a freeze, so that a retry meets the request that it repeats
_CATEGORY_TYPES = {"INCOME": "INCOME", "EXPENSE": "VARIABLE"}


class _Client:
    """A subclass gives `_request(place, message)`: a path, and the options to post it with."""

    def __init__(self, rig, person):
        self.person = person
        self.retries = Counter()  # by cause
        self.complaints = []
        self._rig = rig
        self._requests, self._answers = {}, {}  # by place in the script

    def join(self, timezone):
        email = f"person{self.person.number}@example.com"
        self.token = self._rig.site.sign_up(email, locale=self.person.locale, timezone=timezone)

    def send(self, place):
        message = self.person.messages[place]
        if message.kind != "redelivery":
            self._requests[place] = self._request(place, message)
            self._answers[place] = self._post(*self._requests[place])
        elif (again := self._post(*self._requests[message.earlier])) != (first := self._answers[message.earlier]):
            self.complaints.append(f"a repeated request got {again}, and the first got {first}")

    def entries(self):
        rows, path = [], "/api/users/transactions?limit=200"
        while path:
            page = self._rig.site.request("GET", path, self.token).json()
            rows += page["results"]
            path = page["next"] and page["next"].removeprefix(self._rig.site.url)
        return [Entry(*(row[name] for name in Entry._fields)) for row in sorted(rows, key=lambda row: row["id"])]

    def _post(self, path, options):
        return wait_until(lambda: self._try(path, options), f"{self.person} is heard at {path}", seconds=180)

    def _try(self, path, options):
        try:
            response = self._rig.site.request("POST", path, timeout=_PATIENCE_SECONDS, **options)
        except requests.RequestException as error:
            self.retries["timed out" if isinstance(error, requests.Timeout) else "no connection"] += 1
            return None
        if response.status_code not in (200, 503):
            self.complaints.append(f"{path} answered {response.status_code}: {response.text[:300]}")
        if response.status_code >= 500:
            self.retries[f"HTTP {response.status_code}"] += 1
            return None
        return response.json()


class _Channel(_Client):
    def __init__(self, rig, person):
        super().__init__(rig, person)
        self._service = getattr(rig, person.door)
        self._updates = {}

    def join(self, timezone):
        super().join(timezone)
        self._rig.site.link(self._service, self.person.number, token=self.token)

    def replies(self):
        welcome, *others = self._service.texts(self.person.number)
        return [text for text in others if text != welcome]

    def _request(self, place, message):
        if message.kind == "edit":
            self._updates[place] = self._service.edit(self._updates[message.earlier], message.text)
        else:
            self._updates[place] = self._service.message(self.person.number, message.text)
        path, body, headers = self._service.webhook_request(self._updates[place])
        return path, {"data": body, "headers": headers | {"Content-Type": "application/json"}}


class _Chat(_Client):
    def replies(self):
        return [answer.get("reply", "") for answer in self._answers.values()]

    def _request(self, place, message):
        return "/chat", {"token": self.token, "json": {"message": message.text, "message_id": f"soak-{place}"}}


class _Rest(_Client):
    def replies(self):
        return [answer.get("meta", {}).get("text", "") for answer in self._answers.values()]

    def _request(self, place, message):
        tool, arguments = self._call(message)
        options = {"token": self.token, "json": arguments, "headers": {"Idempotency-Key": f"soak-{place}"}}
        return f"/api/tools/{tool}?worded=1", options

    def _call(self, message):
        match message.kind:
            case "correction":
                return "update_last_transaction", {"patch": {"amount_minor": message.amount_minor}}
            case "undo":
                return "undo_last_change", {}
            case "query":
                return "get_month_summary", {"month": f"{self.person.today:%Y-%m}"}
        entry = message.entry
        fields = {"type": entry.type, "category": entry.category_key, "description": "soak"}
        if category_type := _CATEGORY_TYPES.get(entry.type):
            fields |= {"amount_minor": entry.amount_minor, "category_type": category_type, "date_iso": entry.date}
            return "add_transaction", {"transaction": fields}
        fields |= {"amount": phrases.major(entry.amount_minor, self.person.locale)}
        return "register_transaction", fields | ({"to_account": "Wallet"} if entry.type == "TRANSFER" else {})


def client_of(rig, person):
    return {"chat": _Chat, "rest": _Rest}.get(person.door, _Channel)(rig, person)
