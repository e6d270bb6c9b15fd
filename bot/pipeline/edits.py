"""An edited message corrects what it wrote the first time. It is never recorded again."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from typing import Any

from django.db.models import QuerySet

from bot import language
from bot.language import Call
from bot.messages import Kind
from bot.models import InboundMessage, InboundStatus
from bot.pipeline import reading
from bot.pipeline.turn import Outcome, Plan, Turn
from finance.models import Entry

_RECORD = "register_transaction"
_PATCH_FIELDS = {"posted_at": "date_iso"}
# Fields that are corrected together, because each is read in the light of the other.
_GROUPS = (("amount", "currency"), ("type", "category"), ("description",), ("posted_at",), ("account", "account_kind"))


def plan(turn: Turn) -> Plan:
    message = turn.message
    earlier = list(versions(message).filter(pk__lt=message.pk, status=InboundStatus.DONE))
    if any(version.user_id not in (None, turn.user.pk) for version in earlier):  # the chat has changed hands since
        return _ignore(turn)
    if earlier and earlier[-1].text == message.text:  # Telegram also reports edits that change no word
        return Plan("edit_unchanged", action=lambda: Outcome(None, keeps_question=True))

    written_on = turn.user.local_time(datetime.fromisoformat(message.details["written_at"])).date()
    context = reading.context_alone(turn, written_on)
    own = turn.book.entries.with_names().filter(author=turn.user).order_by("pk")
    if made := list(own.filter(thread=message.conversation_id, origin=message.ref)):
        old_calls = _records(language.parse(earlier[-1].text, context)) if earlier else []
        return _correct_entries(turn, made, old_calls, language.parse(message.text, context))
    if changed := own.filter(changes__batch__in=[version.correlation_id for version in earlier]).last():
        return _correct_again(turn, changed, context)
    return _read_afresh(turn, context)


def versions(message: InboundMessage) -> QuerySet[InboundMessage]:
    """The message and its edits, oldest first."""
    same = InboundMessage.objects.filter(conversation=message.conversation_id, ref=message.ref)
    return same.filter(kind__in=[Kind.TEXT, Kind.EDIT]).order_by("pk")


def _correct_entries(turn: Turn, made: Sequence[Entry], old: Sequence[Call], new: language.Reading) -> Plan:
    """Pair the entries that the message made with those that it now states."""
    live = [entry for entry in made if not entry.deleted_at]
    stated = _records(new)
    if not stated:
        return _offer_deletion(turn, live)
    # Only what the edit changed is applied, so that mending a typo does not undo a later correction.
    before = [call.arguments for call in old] if len(old) == len(live) else []
    calls = []
    for entry, call, was in zip_longest(live, stated, before):
        if not entry:
            calls.append(call)
        elif not call:
            calls.append(_deletion(entry))
        elif patch := _patch(turn, was, call.arguments):
            calls.append(Call("update_last_transaction", {"transaction_id": entry.pk, "patch": patch}))
    if not calls:
        return _ignore(turn)
    would_bring_back = len(live) < len(made) and len(stated) > len(live)
    return Plan("edit", tuple(calls), new.confidence, needs_yes=new.needs_yes or would_bring_back)


def _patch(turn: Turn, old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> dict[str, Any]:
    defaults = {"type": "EXPENSE", "currency": turn.book.currency}
    if not (new.get("account") or new.get("account_kind")):
        defaults["account"] = str(turn.book.default_account)
    stated = {**defaults, **new}
    groups = [group for group in _GROUPS if old is None or any(old.get(name) != new.get(name) for name in group)]
    # An edit that drops the amount says nothing about the currency either.
    fields = [name for group in groups if "amount" in new or "amount" not in group for name in group]
    return {_PATCH_FIELDS.get(name, name): stated[name] for name in fields if name in stated}


def _offer_deletion(turn: Turn, live: Sequence[Entry]) -> Plan:
    return Plan("edit", tuple(map(_deletion, live)), needs_yes=True) if live else _ignore(turn)


def _correct_again(turn: Turn, entry: Entry, context: language.Context) -> Plan:
    """The message had answered a question, or corrected an entry."""
    found = (
        None if entry.deleted_at else language.parse_correction(turn.message.text, context, reading.as_recent(entry))
    )
    if not found:
        return _ignore(turn)
    calls = tuple(Call(call.name, {**call.arguments, "transaction_id": entry.pk}) for call in found.calls)
    return Plan("edit", calls, found.confidence, needs_yes=found.needs_yes)


def _read_afresh(turn: Turn, context: language.Context) -> Plan:
    """The message had written nothing. "Undo" or "no, 500" would now reach whatever is last, so they need it to be."""
    message = turn.message
    latest = message.conversation.inbound.filter(pk__lt=message.pk).order_by("pk").last()
    if latest and latest.ref == message.ref and context.today == turn.today and not _is_own_question(turn):
        return reading.plan(turn)
    new = language.parse(message.text, context)
    if calls := _records(new):
        return Plan("edit", tuple(calls), new.confidence, needs_yes=new.needs_yes)
    return _ignore(turn)


def _is_own_question(turn: Turn) -> bool:
    return bool(turn.question and turn.question.origin == turn.message.ref)


def _records(found: language.Reading) -> list[Call]:
    return [call for call in found.calls if call.name == _RECORD]


def _deletion(entry: Entry) -> Call:
    return Call("delete_last_transaction", {"transaction_id": entry.pk})


def _ignore(turn: Turn) -> Plan:
    return Plan.saying("edit_ignored", turn.voice.say("notice.edit_ignored"))
