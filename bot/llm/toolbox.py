"""Which tools a model is offered. A small context holds a handful, so the likeliest go in, and it may ask for more."""

import tomllib
from collections.abc import Collection, Sequence
from functools import cache
from importlib import resources

from bot.language.tokens import spelling
from bot.llm.exchange import Json, estimate_tokens

LOAD_TOOLS = "load_tools"

_ALWAYS = ("register_transaction", "unknown")
_USUAL = ("get_totals", "ask_balance", "update_last_transaction", "delete_last_transaction", "ask_app_info")
_SHORTEST_TELLING_WORD = 4
_MOST_IN_A_LARGE_CONTEXT = 20


def choose(tools: Sequence[Json], text: str, wanted: Sequence[str], tokens: int) -> list[Json]:
    """The most relevant that fit. `wanted` names those that the parser or the model thought of, newest last."""
    words = set(spelling(text))
    scores = {tool["name"]: _relevance(tool["name"], words, wanted) for tool in tools}
    chosen: list[Json] = []
    tokens -= estimate_tokens(_loader(list(scores)))
    for tool in sorted(tools, key=lambda tool: -scores[tool["name"]])[:_MOST_IN_A_LARGE_CONTEXT]:
        if scores[tool["name"]] and (not chosen or estimate_tokens(tool) <= tokens):
            chosen.append(tool)
            tokens -= estimate_tokens(tool)
    rest = [tool["name"] for tool in tools if tool not in chosen]
    return [*chosen, _loader(rest)] if rest else chosen


def _relevance(name: str, words: Collection[str], wanted: Sequence[str]) -> int:
    stems = [*_topics().get(name, "").split(), *(w for w in name.split("_") if len(w) >= _SHORTEST_TELLING_WORD)]
    hits = sum(any(word.startswith(stem) for word in words) for stem in stems)
    if name in wanted:
        return 100 + max(index for index, each in enumerate(wanted) if each == name)
    return 50 * (name in _ALWAYS) + 2 * hits + (name in _USUAL)


def _loader(names: Sequence[str]) -> Json:
    return {
        "name": LOAD_TOOLS,
        "description": f"Get more tools, if none here fits: {' '.join(names)}",
        "parameters": {
            "type": "object",
            "properties": {"names": {"type": "array", "items": {"type": "string"}}},
            "required": ["names"],
        },
    }


@cache
def _topics() -> dict[str, str]:
    return tomllib.loads((resources.files("bot.llm") / "topics.toml").read_text("utf-8"))
