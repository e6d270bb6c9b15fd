"""A turn as a stream of events: `chunk` any number of times, and then `done` or `error`."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

from asgiref.sync import sync_to_async
from django.utils.translation import gettext as _

from accounts.errors import TallyError
from bot.pipeline import converse
from bot.web.chat.shapes import answer_body

logger = logging.getLogger(__name__)

Event = dict[str, Any]


async def of_turn(accepted: converse.Accepted) -> AsyncIterator[Event]:
    """The turn runs on a thread, and goes on to its end even if nobody is left to listen."""
    loop = asyncio.get_running_loop()
    news: asyncio.Queue[str | Event] = asyncio.Queue()

    def tell(item: str | Event) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.call_soon_threadsafe(news.put_nowait, item)

    def run() -> None:
        try:
            tell({"type": "done", **answer_body(converse.answer(accepted, tell))})
        except Exception as error:
            tell(failure(error))

    turn, shown = asyncio.ensure_future(sync_to_async(run)()), ""
    while isinstance(item := await news.get(), str):
        yield _chunk(shown, item)
        shown = item
    if item["type"] == "done" and item["reply"] != shown:
        yield _chunk(shown, item["reply"])
    yield item
    await turn


def failure(error: Exception) -> Event:
    if not isinstance(error, TallyError):
        logger.error("A streamed turn failed", exc_info=error)
        error = TallyError(_("Something went wrong on our side."))
    return {"type": "error", "ok": False, "error": error.as_dict()}


def _chunk(shown: str, text: str) -> Event:
    if text.startswith(shown):
        return {"type": "chunk", "text": text.removeprefix(shown)}
    return {"type": "chunk", "text": text, "replace": True}
