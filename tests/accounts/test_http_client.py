import gzip
import socket
import threading
import time
from contextlib import contextmanager, suppress
from decimal import Decimal

import pytest

from accounts import http_client

OK = b"HTTP/1.1 200 OK\r\nConnection: close\r\n"


@contextmanager
def answering(*pieces, pause=0):
    """Gives the address of a server that sends these bytes to its one caller."""

    def serve():
        with suppress(OSError), server.accept()[0] as caller:
            caller.recv(65_536)
            for piece in pieces:
                caller.sendall(piece)
                time.sleep(pause)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}/?key=secret"


def failure(address, **options):
    with pytest.raises(http_client.NoResponse) as raised:
        http_client.request("GET", address, **{"seconds": 5} | options)
    assert "secret" not in str(raised.value)
    return raised.value


def test_a_packed_answer_is_read_with_exact_decimals():
    with answering(OK + b"Content-Encoding: gzip\r\n\r\n", gzip.compress(b'{"rate": 0.1}')) as address:
        assert http_client.request("GET", address, seconds=5).json(Decimal) == {"rate": Decimal("0.1")}


@pytest.mark.parametrize("content", [b"<html>", b"\xff", b"[" * 100_000], ids=["html", "bytes", "deep"])
def test_what_is_not_json_reads_as_none(content):
    assert http_client.Response(200, {}, content).json() is None


def test_a_redirect_is_not_followed():
    with answering(b"HTTP/1.1 302 Found\r\nLocation: /other\r\nContent-Length: 0\r\n\r\n") as address:
        assert http_client.request("GET", address, seconds=5).status == 302


def test_an_answer_that_trickles_is_given_up_on():
    with answering(OK + b"Content-Length: 500\r\n\r\n", *[b" "] * 500, pause=0.02) as address:
        assert failure(address, seconds=0.1).is_timeout


def test_the_limit_on_size_is_on_the_unpacked_answer():
    with answering(OK + b"Content-Encoding: gzip\r\n\r\n", gzip.compress(b" " * 200_000)) as address:
        assert str(failure(address, most_bytes=100_000)) == "The answer does not end"


def test_only_a_failure_to_connect_proves_that_nothing_was_sent():
    with answering(OK + b"Content-Length: 500\r\n\r\n{") as address:
        assert failure(address).was_sent
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        assert not failure(f"http://127.0.0.1:{not_listening.getsockname()[1]}").was_sent
