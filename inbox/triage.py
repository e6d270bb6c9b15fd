"""What a turn shows about its session: signs of trouble, sentiment and topic. No model is needed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Self

from django.db.models import F

from inbox.models import ChatMessage, ChatSession, Role, Sentiment, Trace
from inbox.models.sessions import PREVIEW_LENGTH
from inbox.signs import Sign
from inbox.tone import Tone, tone_of

_JUST_AFTER = timedelta(minutes=10)
_CORRECTIONS = {"update_last_transaction", "delete_last_transaction", "undo_last_change"}
_ENTRIES = {"register_transaction", "add_transaction", "record_loan", "split_bill", "pay_debt"}
_FAULTS = {"EXECUTION_ERROR", "DB_ERROR", "TOOL_NOT_FOUND"}  # the other codes are refusals that Tally meant
_FALLBACK_CATEGORIES = {"other", "other_income"}
_SENTIMENTS = {Tone.ANGRY: Sentiment.NEGATIVE, Tone.NEGATIVE: Sentiment.NEGATIVE, Tone.POSITIVE: Sentiment.POSITIVE}
# By the words in a tool's name, so that a new tool seldom needs a line here. The first that fits wins.
_WORDS = {
    "markets": "price ohlcv indicators fundamentals news sentiment ml portfolio trade order orders alert alerts "
    "position risk watchlist",
    "assistant": "memory collection contact event cronjob pulse search image whatsapp query",
    "imports": "import statement export",
    "budgets": "budget purchase forecast",
    "goals": "goal",
    "debts": "debt debts loan people bill instalment instalments",
    "recurring": "recurring",
    "help": "info",
    "reports": "totals summary compare list chart report ask",
    "accounts": "account accounts balance balances worth",
    "currencies": "currency rate",
    "entries": "transaction transactions undo",
    "settings": "category categories rule rules book preferences",
}
TOPICS = {topic: set(words.split()) for topic, words in _WORDS.items()}


@dataclass(frozen=True)
class Assessment:
    """What new messages show by themselves. `signs` adds what they show beside the ones before."""

    sent_at: datetime
    is_turn: bool
    said: str
    is_typed: bool
    corrects: bool
    records: bool
    own_signs: int
    tone: Tone | None
    topic: str

    @classmethod
    def of(cls, messages: Sequence[ChatMessage], trace: Trace | None) -> Self:
        asked = next((message for message in messages if message.role == Role.USER), None)
        results = trace.results if trace else []
        done = [result for result in results if "data" in result]
        tone = tone_of(asked.content) if asked else None
        shown = {
            Sign.ERROR: bool(trace and _has_failed(trace)),
            Sign.NOT_UNDERSTOOD: any(map(_is_not_understood, done)),
            Sign.ANGRY: tone == Tone.ANGRY,
            Sign.UNFILED: any(result["data"].get("category_key") in _FALLBACK_CATEGORIES for result in done),
        }
        return cls(
            sent_at=max(message.sent_at for message in messages),
            is_turn=bool(trace),
            said=" ".join(asked.content.split())[:PREVIEW_LENGTH] if asked else "",
            is_typed=bool(asked and "kind" not in asked.meta),
            corrects=any(result["name"] in _CORRECTIONS for result in results),
            records=records_an_entry(results),
            own_signs=sum(sign for sign, is_shown in shown.items() if is_shown),
            tone=tone,
            topic=next(filter(None, (_topic(result["name"]) for result in results)), ""),
        )

    def signs(self, before: ChatSession | None = None) -> int:
        signs = self.own_signs
        if before and self.corrects and self._is_just_after(before.last_entry_at):
            signs |= Sign.CORRECTED
        # A second "undo" takes back a second thing.
        may_repeat = self.is_typed and not self.corrects
        if before and may_repeat and before.last_said == self.said and self._is_just_after(before.last_message_at):
            signs |= Sign.REPEATED
        return int(signs)

    def columns(self, signs: int) -> dict[str, Any]:
        """The session's changes."""
        columns: dict[str, Any] = {"turns": F("turns") + 1} if self.is_turn else {}
        if signs:
            columns |= {name: F(name).bitor(signs) for name in ("signs", "trouble")}
            columns |= {"troubled_turns": F("troubled_turns") + 1} if self.is_turn else {}
        news = {
            "last_said": self.said,
            "last_entry_at": self.sent_at if self.records else None,
            "sentiment": _SENTIMENTS[self.tone] if self.tone else "",
            "topic": self.topic,
        }
        return columns | {name: value for name, value in news.items() if value}

    def _is_just_after(self, moment: datetime | None) -> bool:
        return moment is not None and abs(self.sent_at - moment) <= _JUST_AFTER


def records_an_entry(results: Sequence[Mapping[str, Any]]) -> bool:
    return any(each["name"] in _ENTRIES and "data" in each and each["data"].get("stored", True) for each in results)


def _has_failed(trace: Trace) -> bool:
    """The turn itself, a tool, or the model, for which the parser then stood in."""
    codes = {result["error"]["code"] for result in trace.results if "error" in result}
    return bool(trace.error or codes & _FAULTS or trace.reading.get("model", {}).get("failed_because"))


def _is_not_understood(result: Mapping[str, Any]) -> bool:
    return bool(result["name"] == "unknown" and result["data"].get("reason") != "nothing_spent")


def _topic(tool: str) -> str:
    words = set(tool.split("_"))
    return next((topic for topic, known in TOPICS.items() if words & known), "")
