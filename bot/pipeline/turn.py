"""One message being handled: who sent it, what Tally means to do, and what came of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self
from uuid import UUID

from django.db.models import QuerySet
from django.utils.functional import cached_property

from accounts.models import User
from accounts.persona import Address
from accounts.prepared import prepared
from accounts.regions import nearest_locale
from bot.language import Call
from bot.llm.consultation import Consultation
from bot.messages import Kind, Reply
from bot.models import InboundMessage
from bot.pipeline.leases import Lease
from bot.pipeline.questions import Question
from bot.replies import Voice
from bot.replies.manner import Manner
from bot.results import ToolResult
from bot.tools import ToolContext, vocabulary
from finance import books, categories
from finance.access import Actor
from finance.models import Book
from finance.planning.settling import AUTOMATIC
from inbox.models import Trace


@dataclass(frozen=True)
class Turn:
    """A message from a known user."""

    message: InboundMessage
    user: User

    @cached_property
    def book(self) -> Book:
        return books.with_categories(books.book_of(self.user))

    @property
    def today(self) -> date:
        return self.user.local_time(self.message.sent_at).date()

    @cached_property
    def question(self) -> Question | None:
        """What this user was last asked here, while an answer can still count."""
        stored = self.message.conversation.question
        question = Question.model_validate(stored) if stored else None
        return question if question and question.is_open_to(self.message, self.user) else None

    @property
    def voice(self) -> Voice:
        book = self.book
        account = str(book.default_account)
        return Voice(self.user.locale, self.today, book.currency, categories.in_use(book), account, self.manner.usted)

    @cached_property
    def manner(self) -> Manner:
        """How they write, this message included."""
        message = self.message
        typed = message.text if message.kind == Kind.TEXT else ""
        return Manner.of(self.user, message.conversation.manner).after_reading(typed)

    def tool_context(self, origin: str = "") -> ToolContext:
        message = self.message
        source = AUTOMATIC if message.kind == Kind.DUE else message.channel
        actor = Actor(self.user, source, message.conversation_id, origin or message.ref, message.correlation_id)
        return ToolContext(actor, self.book, message.sent_at)


@dataclass(frozen=True)
class Outcome:
    reply: Reply | None  # None when nobody is waiting for one
    question: Question | None = None
    keeps_question: bool = False
    results: Sequence[ToolResult] = ()
    linked_user: User | None = None
    is_outside: bool = False  # the reply quotes text that the user did not write
    is_an_echo: bool = False  # and could have it only from earlier lines of this chat
    is_the_models: bool = False  # a model worded it, already in the user's manner
    is_verbatim: bool = False  # it goes out with no touch of the persona
    is_a_refusal: bool = False
    manner: Manner | None = None

    @property
    def quotes_outside(self) -> bool:
        return self.is_outside or any(result.is_outside for result in self.results)


SILENCE = Outcome(None, keeps_question=True)


@dataclass(frozen=True)
class Plan:
    """What a message was understood to ask for: tool calls, or else something that the pipeline does itself."""

    rule: str
    calls: tuple[Call, ...] = ()
    confidence: float = 1.0
    needs_yes: bool = False
    confirmed: bool = False
    after_outside: bool = False  # its calls came of text from elsewhere, which a yes does not make the user's own
    origin: str = ""  # the message that began the entry, when this one only completes it
    all_or_nothing: bool = False  # one refused call takes the others back
    keeps_question: bool = False  # it is an aside, and the pending question still stands
    explanation: Any = None  # the parser's, for the trace
    action: Callable[[], Outcome] | None = None  # runs inside the commit
    later: Callable[["SlowWork"], "Plan"] | None = None  # slow work, which gives the plan that counts
    seconds: int | None = None  # that its models have in all, if not the usual
    heard: str = ""  # in a voice note, which the reply must show
    attachment_id: UUID | None = None  # a file that was made for the reply
    notes: Mapping[str, Any] = field(default_factory=dict)  # more for the trace

    @classmethod
    def saying(cls, rule: str, reply: Reply | str, *, keeps_question: bool = True) -> Self:
        outcome = Outcome(Reply(reply) if isinstance(reply, str) else reply, keeps_question=keeps_question)
        return cls(rule, action=lambda: outcome)

    @classmethod
    def refusing(cls, rule: str, text: str) -> Self:
        return cls(rule, action=lambda: Outcome(Reply(text), keeps_question=True, is_a_refusal=True))

    @classmethod
    def silent(cls, rule: str) -> Self:
        return cls(rule, action=lambda: SILENCE)

    def as_reading(self) -> dict[str, Any]:
        calls = [{"name": call.name, "arguments": call.arguments} for call in self.calls]
        reading = {"rule": self.rule, "confidence": self.confidence, "calls": calls, "needs_yes": self.needs_yes}
        return reading | dict(self.notes) | ({"explanation": self.explanation} if self.explanation else {})


@dataclass(frozen=True)
class SlowWork:
    """What the slow part of a turn has to hand."""

    lease: Lease
    trace: Trace
    models: Consultation


def find_sender(channel: str, sender: str, user_id: int | None = None) -> User | None:
    return _senders(channel, sender, user_id).first()


@prepared
def _senders(channel: str, sender: str, user_id: int | None) -> QuerySet[User]:
    linked = User.objects.filter(channel_links__channel=channel, channel_links__external_id=sender)
    return vocabulary.with_edition(books.with_book(linked if user_id is None else User.objects.filter(pk=user_id)))


def plain_voice(user: User | None, details: Mapping[str, Any]) -> Voice:
    """For notices, which need no book. A stranger is answered in the language of their app."""
    if not user:
        return Voice(nearest_locale(details.get("language", "")))
    return Voice(user.locale, usted=user.address == Address.USTED)
