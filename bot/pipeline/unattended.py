"""What a turn that nobody attends may write. All else waits for a yes in its chat: money, messages, and other jobs."""

from collections.abc import Mapping
from typing import Any

from bot.messages import Kind
from bot.models import InboundMessage
from bot.tools import registry

_HARMLESS = ("save_memory", "manage_collection", "manage_event", "generate_image", "edit_image")


def must_ask(message: InboundMessage, name: str, arguments: Mapping[str, Any]) -> bool:
    if message.kind != Kind.DUE or not registry.is_a_write(name, arguments):
        return False
    action = str(arguments.get("action", ""))
    takes_away = action.startswith("delete") or bool(arguments.get("remove_fields"))
    return (name, action) != ("manage_pulse", "update_notes") and (name not in _HARMLESS or takes_away)
