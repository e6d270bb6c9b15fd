"""One reply for all the results of a turn."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from bot.messages import Action, Button, Reply
from bot.replies import conversation, entries, errors, spending
from bot.replies.voice import Voice
from bot.results import ToolResult

_WORDING: dict[str, Callable[[Voice, Mapping[str, Any]], str]] = {
    "register_transaction": entries.recorded,
    "update_last_transaction": entries.updated,
    "delete_last_transaction": entries.deleted,
    "undo_last_change": entries.undone,
    "ask_balance": spending.month_so_far,
    "ask_app_info": conversation.app_info,
    "greeting": conversation.greeting,
    "unknown": conversation.unknown,
}


def word_results(voice: Voice, results: Sequence[ToolResult]) -> Reply:
    done = [result for result in results if not result.error]
    recorded = [result.data for result in done if result.name == "register_transaction" and result.data["stored"]]
    lines = []
    if len(recorded) > 1:
        lines.append(entries.recorded_several(voice, recorded))
        results = [result for result in results if result.data not in recorded]
    lines += [_word(voice, result) for result in results]
    # Each write reports its month's total, and only the last is still true.
    if months := [result.data["month_spending"] for result in done if "month_spending" in result.data]:
        lines.append(spending.month_so_far(voice, months[-1]))
    return Reply("\n".join(lines), tuple(_buttons(voice, done)))


def _word(voice: Voice, result: ToolResult) -> str:
    if result.error:
        return errors.refusal(voice, result.error)
    if missing := result.data.get("missing_fields"):
        return voice.say(f"entry.lacks_{missing[0]}", what=entries.shorten(result.arguments.get("description") or "…"))
    return _WORDING[result.name](voice, result.data) if result.name in _WORDING else voice.say("notice.done")


def _buttons(voice: Voice, done: Sequence[ToolResult]) -> list[Button]:
    writes = [result.data for result in done if "batch_id" in result.data]
    writes = [data for data in writes if "previous" not in data or data["previous"] != data["current"]]
    if not writes:
        return []
    undo = Action.UNDO.button(voice.say("button.undo"), writes[0]["batch_id"])
    if len(writes) > 1 or "transaction_id" not in writes[0]:
        return [undo]
    return [undo, *entries.category_shortcuts(voice, writes[0].get("current", writes[0]))]
