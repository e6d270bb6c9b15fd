"""An edited message corrects what it wrote the first time. It is never recorded again."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from django.db.models import QuerySet

from bot import language
from bot.language import Call
from bot.messages import Kind
from bot.models import InboundMessage, InboundStatus
from bot.pipeline import reading
from bot.pipeline.gestures.edit_pairs import Stated, pair
from bot.pipeline.turn import Plan, Turn
from bot.tools import all_tools
from finance import undo
from finance.models import ChangeKind, Entry

_RECORD = "register_transaction"
_CORRECT = "update_last_transaction"
_NEVER_REDONE = {_RECORD, _CORRECT, "delete_last_transaction", "split_transaction"}  # they mean "the last entry"


def plan(turn: Turn) -> Plan:
    message = turn.message
    earlier = list(versions(message).filter(pk__lt=message.pk, status=InboundStatus.DONE))
    if any(version.user_id not in (None, turn.user.pk) for version in earlier):  # the chat has changed hands since
        return _ignore(turn)
    if earlier and earlier[-1].text == message.text:  # Telegram also reports edits that change no word
        return Plan.silent("edit_unchanged")

    written_on = turn.user.local_time(datetime.fromisoformat(message.details["written_at"])).date()
    context = replace(reading.context_alone(turn), today=written_on)
    new = language.parse(message.text, context)
    batches = [version.correlation_id for version in earlier]
    own = turn.book.entries.with_names().filter(author=turn.user).order_by("pk")
    if redone := _redo(turn, earlier, new):
        return redone
    if made := list(own.filter(thread=message.conversation_id, origin=message.ref)):
        return _correct_entries(turn, [each for entry in made if (each := Stated.of(entry, batches))], new)
    touching = {"changes__batch__in": batches, "changes__kind__in": [ChangeKind.CREATED, ChangeKind.UPDATED]}
    if changed := own.filter(**touching, changes__undoes=None).last():
        return _correct_again(turn, changed, context, earlier[-1].text)
    return _read_afresh(turn, new, is_today=written_on == turn.today, had_written=any(map(_writes, earlier)))


def versions(message: InboundMessage) -> QuerySet[InboundMessage]:
    """The message and its edits, oldest first."""
    same = InboundMessage.objects.filter(conversation=message.conversation_id, ref=message.ref)
    return same.filter(kind__in=[Kind.TEXT, Kind.EDIT]).order_by("pk")


def _redo(turn: Turn, earlier: Sequence[InboundMessage], new: language.Reading) -> Plan | None:
    """Anything but a plain entry (a payment, a loan, a budget) is corrected by undoing it and doing it anew."""
    context = turn.tool_context()
    standing = [
        each for each in earlier if _writes(each) - _NEVER_REDONE and undo.is_standing(context, each.correlation_id)
    ]
    if not standing:
        return None
    ran = _writes(standing[-1])
    calls = tuple(call for call in new.calls if call.name in _undoable() and call.name not in _NEVER_REDONE - {_RECORD})
    taking_back = Call("undo_last_change", {"batch_id": standing[-1].correlation_id.hex})
    return _edit((taking_back, *calls), new, is_doubtful={call.name for call in calls} != ran)


def _correct_entries(turn: Turn, stated: Sequence[Stated], new: language.Reading) -> Plan:
    records = _records(new)
    if not records and any(call.name in _undoable() for call in new.calls):
        return _ignore(turn)
    calls, is_doubtful = [], not records
    for old, call in pair(stated, records):
        patch = old.patch(turn.book, call) if old and call else None
        if call and (not old or (patch and old.entry.deleted_at)):
            calls.append(call)
            is_doubtful |= bool(old)  # they had undone this one
        elif old and patch:
            calls.append(Call(_CORRECT, {"transaction_id": old.entry.pk, "patch": patch}))
        elif old and not (call or old.entry.deleted_at):
            calls.append(Call("delete_last_transaction", {"transaction_id": old.entry.pk}))
    return _edit(calls, new, is_doubtful=is_doubtful) if calls else _ignore(turn)


def _correct_again(turn: Turn, entry: Entry, context: language.Context, old_text: str) -> Plan:
    """The message had answered a question, or corrected an entry."""
    old, new = (
        language.parse_correction(text, context, reading.as_recent(entry)) for text in (old_text, turn.message.text)
    )
    if entry.deleted_at or not new or (old and old.calls == new.calls):
        return _ignore(turn)
    return _edit([Call(call.name, {**call.arguments, "transaction_id": entry.pk}) for call in new.calls], new)


def _read_afresh(turn: Turn, new: language.Reading, *, is_today: bool, had_written: bool) -> Plan:
    """The message had made no entry. "Undo" or "no, 500" would now reach whatever is last, so it must be too."""
    message = turn.message
    latest = message.conversation.inbound.filter(pk__lt=message.pk).order_by("pk").last()
    had_asked = bool(turn.question and turn.question.origin == message.ref)
    if latest and latest.ref == message.ref and is_today and not (had_asked or had_written):
        return reading.plan(turn)
    if calls := _records(new):
        return replace(_edit(calls, new), keeps_question=not had_asked)
    return _ignore(turn, keeps_question=not had_asked)


def _writes(version: InboundMessage) -> set[str]:
    """The writing tools that a version of the message ran."""
    ran = {name for reply in version.replies.all() for name in reply.meta.get("tools", ())}
    if len(ran) > 1:  # an undo beside other calls only cleared the way for them, as in `_redo`
        ran.discard("undo_last_change")
    return ran & {tool.name for tool in all_tools() if tool.writes}


def _undoable() -> set[str]:
    return {tool.name for tool in all_tools() if tool.undoable}


def _records(found: language.Reading) -> list[Call]:
    return [call for call in found.calls if call.name == _RECORD]


def _edit(calls: Sequence[Call], found: language.Reading, *, is_doubtful: bool = False) -> Plan:
    needs_yes = found.needs_yes or is_doubtful
    return Plan("edit", tuple(calls), found.confidence, needs_yes=needs_yes, all_or_nothing=True, keeps_question=True)


def _ignore(turn: Turn, *, keeps_question: bool = True) -> Plan:
    return Plan.saying("edit_ignored", turn.voice.say("notice.edit_ignored"), keeps_question=keeps_question)
