"""What a model is told about the user, and the tools that they may call."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.utils.text import Truncator

from accounts.models import User
from bot import language
from bot.llm import memory, prompts, schemas
from bot.llm.briefing import Briefing, as_json
from bot.llm.exchange import Json, estimate_tokens
from bot.messages import Kind
from bot.pipeline.model import personal
from bot.pipeline.turn import Plan, SlowWork, Turn
from bot.replies import persona
from bot.tools import all_tools, groups, offered_tools
from bot.tools.registry import Tool
from bot.tools.traits import ForModels
from finance import categories, habits
from finance.money import decimals
from finance.planning import budgets
from inbox.models import Role

_SHARE_OF_A_LIST = 28  # no list takes more than this part of the context
_MOST_FIGURES = 12
_LONGEST_NAME = 40


def briefing(turn: Turn, parsed: Plan, work: SlowWork, **more_facts: str) -> Briefing:
    message, user = turn.message, turn.user
    prompt = prompts.current()
    work.trace.prompt_version = prompt.pk or 0
    tokens = work.models.options.context_tokens
    link = user.channel_links.filter(channel=message.channel, external_id=message.sender).first()
    recalled = memory.recall(message.conversation_id, message.sent_at, since=link.created_at if link else None)
    mood = habits.of(turn.tool_context()).mood
    recalled = recalled.without_outside() if message.kind == Kind.DUE else recalled
    taken = estimate_tokens([message.text, more_facts])
    own = personal.Personal() if message.in_group else personal.of(user, message.text, tokens, taken=taken)
    of_the_message = _of_the_message(turn, parsed, recalled, tokens) | more_facts
    direction = f"{persona.direction(user, turn.manner, mood)}{_beyond_their_plan(user)}{own.instruction}"
    return Briefing(
        instruction=f"{prompt.text.strip()}\n\n{direction}",
        facts=_of_the_book(turn, tokens // _SHARE_OF_A_LIST) | own.facts | of_the_message,
        memory=recalled,
        message=memory.Line(Role.USER, message.text, is_outside=message.is_forwarded),
        tools=[_described(tool) for tool in all_tools() if _is_on_offer(turn, tool)],
        context_tokens=tokens,
        remembered=own.users_words,
        has_outside_facts=own.has_outside_text,
    )


def _is_on_offer(turn: Turn, tool: Tool) -> bool:
    is_private_here = turn.message.in_group and not groups.is_allowed_in_groups(tool.name)
    is_for_models = tool.for_models is ForModels.OFFERED and not tool.withheld_if(turn.user)
    return is_for_models and tool.is_available_to(turn.user) and not is_private_here


def _beyond_their_plan(user: User) -> str:
    """So that a model can say which plan has what it is not offered."""
    lacking: dict[str, list[str]] = {}
    for tool in offered_tools():
        if tool.for_models is ForModels.OFFERED and not tool.is_available_to(user):
            lacking.setdefault(tool.plan, []).append(tool.name.replace("_", " "))
    return "".join(
        f"\nIf they ask for one of these, say that it comes with the {plan} plan, which they lack: {', '.join(names)}."
        for plan, names in lacking.items()
    )


@cache
def _described(tool: Tool) -> Json:
    return {"name": tool.name, "description": tool.description, "parameters": schemas.compact(tool.parameters)}


def _of_the_book(turn: Turn, tokens_each: int) -> Json:
    """Names, and no balances: a figure that is to be said must come from a tool."""
    book, words = turn.book, turn.message.text.lower()
    lists = {
        "categories": [each.key or each.name for each in categories.in_use(book)],
        "accounts": [f"{each.name} ({each.kind})" for each in book.accounts.live()],
        "budgets": [f"{each.period} {each.category or 'overall'}" for each in budgets.in_force(book, turn.today)],
        "goals": [goal.name for goal in book.goals.live()],
    }
    places = decimals(book.currency)
    return {
        "today": f"{turn.today:%A %Y-%m-%d}",
        "currency": f"{book.currency}; in a field ending in _minor, 1 {book.currency} is {10**places}",
        **{name: _as_many_as_fit(names, words, tokens_each) for name, names in lists.items() if names},
    }


def _as_many_as_fit(names: list[str], words: str, tokens: int) -> list[str]:
    """Those that the message mentions come first."""
    kept: list[str] = []
    for name in sorted(names, key=lambda name: name.lower().partition(" (")[0] not in words):
        if estimate_tokens([*kept, name[:_LONGEST_NAME]]) <= tokens:
            kept.append(Truncator(name).chars(_LONGEST_NAME))
    return kept


def _of_the_message(turn: Turn, parsed: Plan, recalled: memory.Memory, tokens: int) -> Json:
    text, locale, question = turn.message.text, turn.user.locale, turn.question
    facts: dict[str, Any] = {
        # Models misread "6.740" and "15 lucas".
        "numbers_in_the_message": [f"{each.value:f}" for each in language.find_figures(text, locale)[:_MOST_FIGURES]],
        "parsers_guess": _calls([call for call in parsed.calls if call.name != "unknown"]),
        "examples": [{"said": each.text, "calls": each.calls} for each in prompts.examples_like(text, locale)],
    }
    # A job answers nothing. Calls that came of outside text are shown only to a model that is held back for it.
    is_hidden = turn.message.kind == Kind.DUE or (question and question.after_outside and not recalled.has_outside_text)
    if question and question.calls and not (is_hidden or question.has_expired(turn.message)):
        facts["pending_question"] = {"awaits": question.expects, "for": _calls(question.calls)}
    return {name: value for name, value in facts.items() if value and estimate_tokens(as_json(value)) < tokens // 16}


def _calls(calls: Sequence[language.Call]) -> list[Json]:
    return [{"name": call.name, "arguments": call.arguments} for call in calls]
