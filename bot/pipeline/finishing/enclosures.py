"""What a reply carries from its results, however it was worded: a picture, and the pages that it rests on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from bot.messages import Reply
from bot.pipeline.turn import Outcome
from bot.replies import Voice
from bot.replies.assistant import searching
from bot.results import ToolResult


def added(voice: Voice, reply: Reply, results: Sequence[ToolResult]) -> Reply:
    made = [UUID(result.data["image_id"]) for result in results if "image_id" in result.data]
    reply = replace(reply, attachment_id=made[-1]) if made else reply
    if not (cited := _citations(results)):
        return reply
    text = searching.with_sources(voice, reply.text, cited)
    return replace(reply, text=f"{text}\n{voice.say('search.caution')}" if _is_an_offer(reply) else text)


def marks(outcome: Outcome) -> dict[str, Any]:
    """What the reply's line keeps beside its text."""
    found = {"outside": outcome.quotes_outside, "echo": outcome.is_an_echo, "citations": _citations(outcome.results)}
    return {name: value for name, value in found.items() if value}


def _citations(results: Sequence[ToolResult]) -> list[dict[str, str]]:
    pages = {page["url"]: page["title"] for result in results for page in result.pages}
    return [{"title": title, "url": url} for url, title in pages.items()]


def _is_an_offer(reply: Reply) -> bool:
    return reply.awaiting_input and bool(reply.buttons)
