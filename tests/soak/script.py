"""Who writes what, from a seed alone."""

import random
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import cycle, islice, product

from tests.soak import phrases
from tests.soak.ledger import Entry, Ledger

_PLAIN = ["entry", "dated entry", "income", "refund", "transfer", "query", "redelivery"]
# An episode is a few messages that belong together. The order matters in most, so one that overtakes is seen.
_ANYWHERE = [*((kind,) for kind in _PLAIN), ("entry", "correction"), ("entry", "undo"), ("entry", "correction", "undo")]
_IN_A_CHAT = [
    *_ANYWHERE,
    ("several entries",),
    ("several entries", "undo"),
    ("question", "answer"),
    ("question", "small talk", "answer"),
    # When the model is down the parser offers the entry instead, so with the yes it is written once either way.
    ("for the model", "yes"),
    ("for the model", "yes", "correction"),
]
_EPISODES = {
    "telegram": [*_IN_A_CHAT, ("entry", "dated entry", "edit")],
    "whatsapp": _IN_A_CHAT,
    "chat": _IN_A_CHAT,
    "rest": _ANYWHERE,
}
_MARKS = {"question": "?", "small talk": "Gus"}
_AMOUNTS = range(5_001, 100_000, 2)  # none looks like a year or a date
_MESSAGES_EACH = 80


@dataclass(frozen=True)
class Message:
    kind: str
    text: str = ""
    amount_minor: int = 0
    entry: Entry | None = None  # the first that it records
    earlier: int | None = None  # the place in the script of the message that it edits, or delivers again
    shows: set[int] = field(default_factory=set)  # amounts that its reply must have
    mark: str = ""  # and text


class Person:
    """Their messages, and the ledger that those must leave."""

    def __init__(self, number, door, locale, today, seed):
        self.number, self.door, self.locale, self.today = number, door, locale, today
        self.messages, self.ledger = [], Ledger()
        self._random = random.Random(f"{seed} person {number}")
        self._used = set()

    def __str__(self):
        return f"person {self.number} ({self.door}, {self.locale})"

    def write(self, count):
        self.messages.append(self._message("entry"))
        episodes = []
        while len(self.messages) < count:
            episodes = episodes or self._random.sample(_EPISODES[self.door], len(_EPISODES[self.door]))
            for kind in episodes.pop():
                self.messages.append(self._message(kind))
        return self

    def _message(self, kind):
        if kind in phrases.RECORDS:
            entries = [self._entry(*record) for record in phrases.RECORDS[kind]]
            text = phrases.text(kind, self.locale, *(entry.amount_minor for entry in entries))
            return Message(kind, text, entry=entries[0], shows=self.ledger.record(*entries))
        if kind == "redelivery":
            firsts = [place for place, each in enumerate(self.messages) if each.kind not in ("redelivery", "query")]
            return Message(kind, earlier=self._random.choice(firsts))
        amount = self._new_amount()
        text = phrases.text(kind, self.locale, amount)
        match kind:
            case "correction":
                return Message(kind, text, amount, shows=self.ledger.correct(amount))
            case "edit":
                return Message(kind, text, earlier=len(self.messages) - 2, shows=self.ledger.correct(amount, -2))
            case "undo":
                return Message(kind, text, shows=self.ledger.undo())
            case "query":
                return Message(kind, text, shows={abs(self.ledger.spent_in(f"{self.today:%Y-%m}"))} - {0})
        return Message(kind, text, mark=_MARKS.get(kind, ""))

    def _entry(self, entry_type, category, days_ago):
        return Entry(entry_type, self._new_amount(), str(self.today - timedelta(days_ago)), category)

    def _new_amount(self):
        """No two are alike, so that each names its message."""
        while (amount := self._random.choice(_AMOUNTS)) in self._used:
            pass
        self._used.add(amount)
        return amount


def people(seed, messages, today):
    """At least one for each door in each locale, who write at least this many messages in all."""
    sorts = list(product(phrases.LOCALES, _EPISODES))
    count = max(len(sorts), messages // _MESSAGES_EACH)
    return [
        Person(number, door, locale, today, seed).write(-(-messages // count))
        for number, (locale, door) in enumerate(islice(cycle(sorts), count), 101)
    ]
