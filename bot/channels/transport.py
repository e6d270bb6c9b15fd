"""What the channels share of HTTP. An address may hold a token, so no error from `requests` leaves this file."""

import threading
import time
from collections.abc import Mapping
from typing import Any

import requests
from django.conf import settings
from requests.adapters import HTTPAdapter

from accounts.http_client import Response, route_to
from accounts.text import make_storable
from bot.channels.errors import FetchError, FileTooLarge

COURTESY_TIMEOUT = 1.5
UPLOAD_TIMEOUT = 20

_CHUNK = 64 * 1024
_DOWNLOAD_SECONDS = 60

_local = threading.local()


class NoAnswer(Exception):
    """The service said nothing about the request. A proxy's page counts as nothing."""


def ask(method: str, address: str, *, timeout: float, **options: Any) -> tuple[int, dict[str, Any]]:
    """The status and the JSON object that came back."""
    try:
        response = _send(requests.Request(method, address, **options), timeout=(min(timeout, 5), timeout))
        body = Response(response.status_code, response.headers, response.content).json()
    except (requests.RequestException, ValueError) as error:  # a header cannot hold every mistyped token
        raise NoAnswer(type(error).__name__) from None
    if not isinstance(body, dict):
        raise NoAnswer(f"HTTP {response.status_code}, with a body that is not JSON")
    return response.status_code, body


def claimed_file(file_id: str, name: str, media_type: str, size: int = 0) -> dict[str, Any]:
    """A message's details["file"]. A size of 0 is unknown."""
    return {
        "id": make_storable(file_id),
        "name": make_storable(name[-255:]),
        "media_type": make_storable(media_type[:100]),
        "size": size,
    }


def check_size(size: object) -> None:
    if str(size).isdecimal() and int(str(size)) > settings.MAX_UPLOAD_BYTES:
        raise FileTooLarge


def download(address: str, headers: Mapping[str, str] | None = None) -> bytes:
    """It stops reading at the limit, whatever size was claimed, and follows no redirect."""
    deadline = time.monotonic() + _DOWNLOAD_SECONDS
    content = bytearray()
    try:
        with _send(requests.Request("GET", address, headers), timeout=(5, 15)) as response:
            # The address was given a moment ago, so even a 404 may be gone with a new one.
            if response.status_code != 200:
                raise FetchError(f"The download got HTTP {response.status_code}", final=response.is_redirect)
            check_size(response.headers.get("Content-Length"))
            for chunk in response.iter_content(_CHUNK):
                content += chunk
                check_size(len(content))
                if time.monotonic() > deadline:
                    raise FetchError(f"The download took over {_DOWNLOAD_SECONDS} s")
    except requests.RequestException as error:
        raise FetchError(f"The download broke off ({type(error).__name__})") from None
    return bytes(content)


def _send(request: requests.Request, *, timeout: tuple[float, float]) -> requests.Response:
    """With no redirect, no cookie and no password from .netrc."""
    if not hasattr(_local, "adapter"):
        _local.adapter = HTTPAdapter()  # one for each thread, which keeps its connections open
    adapter: HTTPAdapter = _local.adapter
    return adapter.send(request.prepare(), timeout=timeout, **route_to(request.url))
