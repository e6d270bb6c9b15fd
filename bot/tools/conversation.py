"""Tools for the turns that touch no data."""

from typing import Literal

from bot.tools.registry import Data, ToolContext, all_tools, tool


@tool(category="conversation")
def ask_app_info(context: ToolContext) -> Data:
    """What Tally is and what it can do for this user."""
    offered = [each for each in all_tools() if each.category != "conversation" and each.is_available_to(context.user)]
    return {"tools": [{"name": each.name, "description": each.description} for each in offered]}


@tool(category="conversation")
def greeting(context: ToolContext, kind: Literal["hello", "thanks", "bye"] = "hello") -> Data:
    """Answer a hello, a thank-you or a goodbye."""
    return {"kind": kind, "name": context.user.get_short_name()}


@tool(category="conversation")
def unknown(
    context: ToolContext, reason: Literal["not_understood", "nothing_spent", "not_supported"] = "not_understood"
) -> Data:
    """Say honestly that nothing was done, and suggest what to try."""
    return {"reason": reason, "suggestions": ["register_transaction", "ask_balance"]}
