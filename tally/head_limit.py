"""Refuses an address or headers with no end. With httptools, uvicorn would keep every byte of them in memory."""

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_MOST_KB = 64


class HeadLimitedProtocol(HttpToolsProtocol):
    _unfinished = 0  # bytes since the parser last had anything to hand on. That covers a body's trailers too

    def data_received(self, data: bytes) -> None:
        self._unfinished += len(data)
        super().data_received(data)
        if self._unfinished > _MOST_KB * 1024 and not self.transport.is_closing():
            self.send_400_response(f"The request's address and headers are over the limit of {_MOST_KB} KB.")

    def on_headers_complete(self) -> None:
        self._unfinished = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._unfinished = 0
        super().on_body(body)
