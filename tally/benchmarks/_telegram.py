"""Both ends of Telegram: the chats that post to a webhook, and the address that takes the replies.

It shares the machine with what it measures, so it speaks just enough HTTP, on one event loop.
"""

import asyncio
import json
import re
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from typing import NamedTuple, Self

from tally.benchmarks._site import Site

_SECRET = "benchmark"
_PATIENCE_SECONDS = 120
_OK = json.dumps({"ok": True, "result": {"message_id": 1, "username": "benchmark_bot"}}).encode()


class Exchange(NamedTuple):
    seconds: float  # from the webhook's first byte to the reply's last
    reply: str


class Telegram:
    def __init__(self) -> None:
        self._runner = asyncio.Runner()
        self._awaited: dict[int, asyncio.Future[str]] = {}
        self._update_ids = count(1)

    def __enter__(self) -> Self:
        self._server = self._runner.run(asyncio.start_server(self._take_calls, "127.0.0.1", 0))
        return self

    def __exit__(self, *error: object) -> None:
        self._server.close()
        self._runner.close()

    @property
    def settings(self) -> dict[str, str]:
        return {
            "TELEGRAM_API_BASE": f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}",
            "TELEGRAM_BOT_TOKEN": "1:benchmark",
            "TELEGRAM_SECRET": _SECRET,
            "TELEGRAM_MODE": "webhook",
        }

    def link(self, site: Site, chat: int, locale: str = "es-CL") -> None:
        """Sign a new user up, and give them this chat."""
        token = site.sign_up(f"chat{chat}", locale)
        # Tally asks for the bot's name meanwhile, so the loop must be running.
        route = "/auth/create-link-token"
        asking = asyncio.to_thread(site.request, "POST", route, {"channel": "telegram"}, token=token)
        self.converse(site, {chat: [f"/start {self._runner.run(asking)['code']}"]})

    def converse(self, site: Site, scripts: Mapping[int, Iterable[str]]) -> list[Exchange]:
        """The chats write at once, and each waits for its reply before it writes again."""

        async def together() -> list[list[Exchange]]:
            return await asyncio.gather(*(self._write(site.port, chat, texts) for chat, texts in scripts.items()))

        return [exchange for exchanges in self._runner.run(together()) for exchange in exchanges]

    async def _write(self, port: int, chat: int, texts: Iterable[str]) -> list[Exchange]:
        exchanges = []
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for text in texts:
            self._awaited[chat] = asyncio.get_running_loop().create_future()
            started = time.perf_counter()
            writer.write(self._webhook_request(chat, text))
            async with asyncio.timeout(_PATIENCE_SECONDS):
                status, body = await _read(reader)
                if b" 200 " not in status:
                    raise ConnectionError(f"The webhook answered {status!r}: {body[:300]!r}")
                reply = await self._awaited[chat]
            exchanges.append(Exchange(time.perf_counter() - started, reply))
            if exchanges[-1].seconds > 3:  # the server closes a connection that has been idle for 5 s
                writer.close()
                reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.close()
        return exchanges

    def _webhook_request(self, chat: int, text: str) -> bytes:
        number = next(self._update_ids)
        who = {"from": {"id": chat, "is_bot": False, "first_name": "Sample"}, "chat": {"id": chat, "type": "private"}}
        message = {"message_id": number, "date": int(time.time()), "text": text, **who}
        body = json.dumps({"update_id": number, "message": message}).encode()
        head = f"POST /telegram/webhook HTTP/1.1\r\nHost: 127.0.0.1\r\nX-Telegram-Bot-Api-Secret-Token: {_SECRET}"
        return _with_body(head, body)

    async def _take_calls(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(asyncio.IncompleteReadError, asyncio.CancelledError, ConnectionError):
            while True:
                request, body = await _read(reader)
                writer.write(_with_body("HTTP/1.1 200 OK", _OK))
                if b"/sendMessage " in request:
                    sent = json.loads(body)
                    self._awaited[sent["chat_id"]].set_result(sent["text"])
        writer.close()


def _with_body(head: str, body: bytes) -> bytes:
    return f"{head}\r\nContent-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


async def _read(reader: asyncio.StreamReader) -> tuple[bytes, bytes]:
    """The first line and the body of a request or a response."""
    head = await reader.readuntil(b"\r\n\r\n")
    length = re.search(rb"(?i)content-length: *(\d+)", head)
    body = await reader.readexactly(int(length[1])) if length else (await reader.readuntil(b"0\r\n\r\n"))
    return head.partition(b"\r\n")[0], body
