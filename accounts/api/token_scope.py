"""Where an API token may go. It is decided by address, so a new route about the account is closed to tokens at once."""

import re

from rest_framework.permissions import SAFE_METHODS

from accounts.errors import Forbidden, ReadOnly
from accounts.models import ApiToken

_DATA = re.compile(r"/api/(?!tokens(/|$)|users/me(/|$))|/chat(/|$)|/mcp$|/auth/onboarding$")
_WHO_AM_I = ("/auth/me", "/api/users/me")
_TOOLS = ("/api/tools/", "/mcp")  # a tool that writes is refused by the executor, which knows which do


def is_open_to_tokens(method: str, path: str) -> bool:
    return bool(_DATA.match(path)) or (path in _WHO_AM_I and method in SAFE_METHODS)


def check(token: ApiToken, method: str, path: str) -> None:
    if not is_open_to_tokens(method, path):
        raise Forbidden("An API token cannot manage the account or use staff routes. Sign in.", reason="api_token")
    if token.read_only and method not in SAFE_METHODS and not path.startswith(_TOOLS):
        raise ReadOnly
