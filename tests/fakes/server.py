import json
import threading
from contextlib import suppress
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple
from urllib.parse import parse_qsl


class Request(NamedTuple):
    path: str
    headers: Any
    payload: Any  # the JSON, or a form's fields
    method: str = "POST"


class Upload(NamedTuple):
    name: str
    media_type: str
    content: bytes
    size: int | None = None  # what a service says of it, if anything


class LocalServer:
    """An HTTP server on loopback. A subclass gives `respond(path, payload)`, which returns a status and a body.

    One that needs the headers gives `handle(request)` instead. The body is JSON, or bytes, which go with no
    stated length, or "html" for a proxy's error page, or "hang up". Headers may follow a JSON body.
    """

    def __init__(self, handler=None):
        self._server = _Server(("127.0.0.1", 0), handler or _Handler)
        self._server.handle = self.handle
        self._server.handle_error = lambda *_: None  # tests kill their clients mid-request
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def handle(self, request):
        return self.respond(request.path, request.payload)

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._server.shutdown()
        self._server.server_close()


class _Server(ThreadingHTTPServer):
    request_queue_size = 64  # every thread of two workers may connect at once


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, body, *extra = self.server.handle(Request(self.path, self.headers, self._parse(content), self.command))
        if body == "hang up":
            self.close_connection = True
            return
        if isinstance(body, bytes):
            self._stream(status, body)
            return
        answer = b"<h1>Bad Gateway</h1>" if body == "html" else json.dumps(body).encode()
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Length", str(len(answer)))
            for name, value in dict(*extra).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer)

    do_GET = do_DELETE = do_POST

    def _parse(self, content):
        content_type = self.headers.get("Content-Type", "")
        if content_type.startswith("application/x-www-form-urlencoded"):
            return dict(parse_qsl(content.decode()))
        if not content_type.startswith("multipart/"):
            return json.loads(content or "null")
        form = message_from_bytes(f"Content-Type: {content_type}\r\n\r\n".encode() + content, policy=policy.HTTP)
        return {part.get_param("name", header="Content-Disposition"): _field(part) for part in form.iter_parts()}

    def _stream(self, status, content):
        self.close_connection = True
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Connection", "close")
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *args):
        pass


def _field(part):
    content = part.get_payload(decode=True)
    return Upload(part.get_filename(), part.get_content_type(), content) if part.get_filename() else content.decode()
