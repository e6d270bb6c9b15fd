"""The fake channels and model, each with a queue of troubles for its next calls."""

import re
import time
from collections import Counter, deque

from tests.fakes import models, telegram, whatsapp

BY_THE_MODEL = "read by the model"  # the description of its entries

_AMOUNT = re.compile(r"(piedad|pity) \$([\d.]+)")


class Troubles:
    """One is "5xx", "429", "dropped", "dropped late" (once the work is done), seconds of delay, or None."""

    def __init__(self):
        self.waiting, self.met = deque(), Counter()

    def meet_next(self):
        """Sit out a delay, and give any other trouble."""
        try:
            trouble = self.waiting.popleft()
        except IndexError:
            return None
        if isinstance(trouble, float):
            self.met["slow"] += 1
            time.sleep(trouble)
            return None
        if trouble:
            self.met[trouble] += 1
        return trouble


class _UnreliableChannel:
    def __init__(self):
        # Thousands of replies at one a second would take hours. The outbox's own tests meet the flood control.
        super().__init__(flood_control=False)
        self.troubles = Troubles()

    def handle(self, request):
        match self.troubles.meet_next():
            case "5xx":
                return 502, "html"
            case "429":
                return 429, self.too_many
            case "dropped":
                return 200, "hang up"
            case "dropped late":
                super().handle(request)
                return 200, "hang up"
        return super().handle(request)


class Telegram(_UnreliableChannel, telegram.FakeTelegram):
    too_many = telegram.Refusal(429, "Too Many Requests: retry after 1", retry_after=1).body


class WhatsApp(_UnreliableChannel, whatsapp.FakeWhatsApp):
    too_many = {"error": whatsapp.Refusal(130429, "Rate limit hit").error}


class Model(models.FakeModels):
    """It records the amount whenever it is shown no result, so a step that Tally forgot would be a second entry."""

    def __init__(self):
        super().__init__()
        self.troubles = Troubles()
        self.otherwise = self._read
        self.settings = {"OPENAI_BASE_URL": self.url, "OPENAI_API_KEY": self.key, "LLM_MODEL": "test-model"}
        self.secrets = (self.key,)

    def _read(self, request):
        match self.troubles.meet_next():
            case "5xx":
                return models.fails(503)
            case "429":
                return models.fails(429)
            case "dropped" | "dropped late":
                raise ConnectionResetError
        said = next(each["content"] for each in reversed(request["messages"]) if each["role"] == "user")
        if not (request.get("tools") and (found := _AMOUNT.search(said))):
            return models.says("Ok.")
        word, amount = found.groups()
        if request["messages"][-1]["role"] == "tool":
            shown = amount if "." in amount else f"{int(amount):,}".replace(",", ".")
            return models.says(f"Anoté ${shown}." if word == "piedad" else f"Recorded ${shown}.")
        return models.calls("register_transaction", amount=amount, category="other", description=BY_THE_MODEL)
