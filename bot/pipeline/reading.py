"""Gives the parser its context, and turns its reading into a plan."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from django.utils.functional import SimpleLazyObject

from bot import language
from bot.assistant import keeping, pictures
from bot.messages import Kind
from bot.models import InboundStatus
from bot.pipeline import unattended
from bot.pipeline.model import deciding
from bot.pipeline.turn import Plan, Turn
from bot.tools import registry
from bot.tools.money.parsing import parser_context
from finance import books, ledger, queries
from finance.models import Account, Book, Entry

_RECENT_ENTRIES = 20
_OF_A_BANKS_NOTICE = ("register_transaction", "pay_debt")
_UNDO = language.Call("undo_last_change")
_ON_WHATEVER_IS_LAST = {"update_last_transaction", "delete_last_transaction", "split_transaction", "undo_last_change"}


def plan(turn: Turn) -> Plan:
    is_unattended = turn.message.kind == Kind.DUE  # a job's prompt answers nothing, and follows nothing up
    question = None if turn.message.is_retry or is_unattended else turn.question
    context = replace(
        context_alone(turn),
        pending=question.pending(turn.message) if question and question.calls else None,
        recent=cache(partial(_recent, turn)),
        previous=None if is_unattended else _previous(turn),
        picture=partial(_picture, turn),
        kept=cache(partial(keeping.labels, turn.user)),
    )
    reading = language.parse(turn.message.text, context)
    if not reading.calls:
        return cancel(turn)
    if reading.calls == (_UNDO,) and _is_beyond_undo(context.previous):
        return Plan.refusing("beyond_undo", turn.voice.say("notice.beyond_undo"))
    answered = question if reading.answers_pending else None
    is_dictated = _is_dictated(turn, reading.calls)
    parsed = Plan(
        reading.rule,
        reading.calls,
        reading.confidence,
        needs_yes=reading.needs_yes or is_dictated or (not answered and _is_risky(turn, reading.calls)),
        confirmed=bool(answered and answered.is_accepted_by(reading.calls)),
        after_outside=is_dictated or turn.message.due.after_outside or bool(answered and answered.after_outside),
        origin=answered.origin if answered else "",
        explanation=reading.explanation,
    )
    # An answer to Tally's own question is never the model's to read: it could turn a "no" into a yes.
    return parsed if answered else deciding.with_a_model(turn, parsed, reading)


def cancel(turn: Turn) -> Plan:
    return Plan.saying("cancel", turn.voice.say("notice.cancelled"), keeps_question=False)


def context_alone(turn: Turn) -> language.Context:
    """For reading a text by itself, with no question pending and no earlier entries."""
    return parser_context(turn.tool_context(), names=cache(partial(_names, turn.book)))


def as_recent(entry: Entry) -> language.RecentEntry:
    category = entry.category.key or entry.category.name if entry.category else ""
    return language.RecentEntry(
        entry.pk, entry.type, entry.amount.major, entry.currency, entry.description, category, entry.date
    )


def _is_dictated(turn: Turn, calls: Sequence[language.Call]) -> bool:
    """A forwarded "remember that…" is someone else's order. A bank's notice is forwarded to be recorded."""
    return turn.message.is_forwarded and any(
        registry.is_a_write(call.name, call.arguments) and call.name not in _OF_A_BANKS_NOTICE for call in calls
    )


def _is_beyond_undo(call: language.Call | None) -> bool:
    """Undo reaches only the book, so after such a write it would take back something older."""
    if not (call and registry.is_a_write(call.name, call.arguments)):
        return False
    return registry.get_tool(call.name).category in ("assistant", "markets")


def _is_risky(turn: Turn, calls: Sequence[language.Call]) -> bool:
    is_unattended = any(unattended.must_ask(turn.message, call.name, call.arguments) for call in calls)
    return is_unattended or _may_miss_its_mark(turn, calls)


def _may_miss_its_mark(turn: Turn, calls: Sequence[language.Call]) -> bool:
    """A correction means the entry before it. That is not the last one if either of the two was parked."""
    if not any(call.name in _ON_WHATEVER_IS_LAST for call in calls):
        return False
    message = turn.message
    before = message.conversation.inbound.filter(pk__lt=message.pk).order_by("pk").last()
    return (
        message.is_retry or _is_beyond_undo(_previous(turn)) or bool(before and before.status == InboundStatus.PARKED)
    )


def _previous(turn: Turn) -> language.Call | None:
    """In a chat that has changed hands, the last call is someone else's."""
    last = turn.message.conversation.last_call
    return language.Call(last["name"], last["arguments"]) if last and last.get("user") == turn.user.pk else None


def _picture(turn: Turn) -> language.PictureIs | None:
    if not (picture := pictures.in_mind(turn.user, turn.message.conversation_id, turn.message.sent_at)):
        return None
    if picture.is_the_subject:
        return language.PictureIs.THE_SUBJECT
    return language.PictureIs.EARLIER if registry.get_tool("edit_image").is_on_offer else None


def _recent(turn: Turn) -> list[language.RecentEntry]:
    return [as_recent(entry) for entry in ledger.newest_by(turn.book, turn.tool_context().actor)[:_RECENT_ENTRIES]]


def _names(book: Book) -> language.KnownNames:
    """Each kind costs a query, which is made only if a rule looks at it."""
    fetchers: dict[str, Callable[[], list[Any]]] = {
        "accounts": lambda: list(map(_as_known, books.accounts_of(book))),
        "goals": lambda: [goal.name for goal in book.goals.live()],
        "recurring": lambda: [rule.name for rule in book.recurring.live()],
        "instalment_plans": lambda: [each.name for each in book.instalment_plans.live()],
        "tags": lambda: queries.tags_in_use(book),
        "members": lambda: [queries.member_name(user) for user in queries.members(book)],
    }
    lazily: dict[str, Any] = {kind: SimpleLazyObject(fetch) for kind, fetch in fetchers.items()}
    return language.KnownNames(**lazily)


def _as_known(account: Account) -> language.KnownAccount:
    return language.KnownAccount(account.name, account.kind, account.nicknames, account.is_debt)
