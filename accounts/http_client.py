"""One request to an outside service, which may be slow, endless or not what it should be."""

import json
import time
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import HTTPError, NewConnectionError, ReadTimeoutError

from accounts.connections import release_connection

_SECONDS_TO_CONNECT = 5
_MOST_BYTES = 2_000_000


class NoResponse(Exception):
    """It names only the kind of fault: the library's own message quotes the address, which may hold a key."""

    def __init__(self, cause: str, *, is_timeout: bool = False, was_sent: bool = True) -> None:
        super().__init__(cause)
        self.is_timeout = is_timeout
        self.was_sent = was_sent  # False only when the service cannot have seen the request


class Response(NamedTuple):
    status: int
    headers: Mapping[str, str]
    content: bytes

    def json(self, parse_float: Callable[[str], Any] = float) -> Any:
        """None when it is not JSON."""
        try:
            return json.loads(self.content, parse_float=parse_float)
        except (ValueError, RecursionError):
            return None


def request(method: str, url: str, *, seconds: float, most_bytes: int = _MOST_BYTES, **options: Any) -> Response:
    """Call it outside any transaction. `options` are those of `requests`. Raises NoResponse.

    Each request has a new connection, so that a failure to connect proves that nothing was sent.
    """
    release_connection()
    options.setdefault("allow_redirects", False)  # a redirect would take a key in a header to another host
    deadline, timeout = time.monotonic() + seconds, (min(seconds, _SECONDS_TO_CONNECT), seconds)
    try:
        with requests.Session() as session:
            session.trust_env = False  # or a password in .netrc would take the place of the service's key
            with session.request(method, url, timeout=timeout, stream=True, **route_to(url), **options) as response:
                return Response(response.status_code, response.headers, _content(response, deadline, most_bytes))
    except (requests.RequestException, HTTPError, ValueError) as error:
        is_timeout = isinstance(error, requests.Timeout | ReadTimeoutError)
        raise NoResponse(type(error).__name__, is_timeout=is_timeout, was_sent=not _never_left(error)) from None


def route_to(url: str) -> Mapping[str, Any]:
    """The proxy and the certificates that the environment names, as options of `requests`."""
    parts = urlsplit(url)
    return _route_to_origin(f"{parts.scheme}://{parts.netloc}")


@lru_cache(maxsize=32)
def _route_to_origin(origin: str) -> Mapping[str, Any]:
    found = requests.Session().merge_environment_settings(origin, {}, None, None, None)
    return {"proxies": found["proxies"], "verify": found["verify"]}


def _content(response: requests.Response, deadline: float, most_bytes: int) -> bytes:
    content = bytearray()
    # read1 gives what has come so far. iter_content would wait for a whole chunk of an answer that trickles.
    while chunk := response.raw.read1(65_536, decode_content=True):
        content += chunk
        if (is_late := time.monotonic() > deadline) or len(content) > most_bytes:
            raise NoResponse("The answer does not end", is_timeout=is_late)
    return bytes(content)


def _never_left(error: Exception) -> bool:
    cause = getattr(next(iter(error.args), None), "reason", None)
    return isinstance(error, requests.ConnectTimeout | ValueError) or isinstance(cause, NewConnectionError)
