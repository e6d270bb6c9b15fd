from typing import Any

from django.core.management import BaseCommand

from bot.tools import Tool, all_tools

_HEADING = """\
# Tools

`tally tools` writes this page from the tools' declarations. `/api/docs` has each argument's type.

| Tool | Does | Arguments | Writes | Plan | A minute |
|---|---|---|---|---|---|"""


class Command(BaseCommand):
    help = "List every tool, as the Markdown of docs/tools.md."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(_HEADING)
        for tool in all_tools():
            self.stdout.write(_row(tool))


def _row(tool: Tool) -> str:
    fields = tool.arguments.model_fields
    arguments = ", ".join(f"`{name}{'' if field.is_required() else '?'}`" for name, field in fields.items())
    writes = "Once confirmed" if tool.needs_confirmation else "Yes" if tool.writes else ""
    return f"| `{tool.name}` | {tool.description} | {arguments} | {writes} | {tool.plan} | {tool.limits.per_minute} |"
