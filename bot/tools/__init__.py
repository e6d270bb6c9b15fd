"""Everything that Tally can do. Importing a module of declarations is what registers its tools."""

from bot.tools import conversation, entries, spending  # noqa: F401
from bot.tools.context import ToolContext
from bot.tools.registry import Limits, Tool, all_tools, tool

__all__ = ["Limits", "Tool", "ToolContext", "all_tools", "tool"]
