"""Wording for totals."""

from collections.abc import Mapping
from typing import Any

from bot.replies.voice import Voice


def month_so_far(voice: Voice, data: Mapping[str, Any]) -> str:
    is_current = data["month"] == f"{voice.today:%Y-%m}"
    key = "spending.this_month" if is_current else "spending.other_month"
    if not (data["total_minor"] or data["unconverted"]):
        key += "_nothing"
    elif data["total_minor"] < 0:
        key = "spending.refunds_exceed"
    lines = [voice.say(key, total=voice.total(data), month=voice.month(data["month"]))]
    lines += [f"• {each['account']}: {voice.total(each)}" for each in data.get("accounts", ())]
    return "\n".join(lines)
