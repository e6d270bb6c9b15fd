from bot.llm import prompts
from bot.tools import all_tools
from inbox.exports import Setting


def training_setting(*, for_openai: bool) -> Setting:
    """What a training file needs to know of the bot."""
    tools = {tool.name: {"description": tool.description, "parameters": tool.parameters} for tool in all_tools()}
    return Setting(prompts.current().text, tools, for_openai)
