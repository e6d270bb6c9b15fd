"""Brave's web search. What it answers is other people's text, and is cut to plain words and safe addresses here."""

import html
import logging
import re
import time
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple, TypedDict
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from accounts import http_client
from accounts.errors import Unavailable

logger = logging.getLogger(__name__)

LONGEST_QUERY, MOST_WORDS, MOST_RESULTS = 400, 50, 20

_COUNTRIES = (
    "AR AT AU BE BR CA CH CL CN DE DK ES FI FR GB HK ID IN IT JP KR MX MY NL NO NZ PH PL PT RU SA SE TR TW US ZA"
)
_SECONDS = 10
_TRIES = 3
_LONGEST_WAIT = 2
_LONGEST_TITLE, _LONGEST_SNIPPET, _LONGEST_ADDRESS = 120, 240, 500
_TAG = re.compile(r"</?[a-z][^<>]*>", re.IGNORECASE)
_ADDRESS = re.compile(r"https?://[^\s\"<>\\]+")


class Citation(TypedDict):
    title: str
    url: str
    description: str
    age: str


class SearchFailed(Unavailable):
    def __init__(self, cause: str, *, reason: str = "search_down") -> None:
        messages = {
            "search_down": _("The search service did not answer. Try again shortly."),
            "search_key": _("The search service refused this site's key."),
            "search_quota": _("This site has used up its searches for the month."),
        }
        super().__init__(messages[reason], reason=reason)
        self.cause = cause  # for the operator
        logger.warning("A web search failed: %s", cause)


class _Answer(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: Mapping[str, Any]

    def limit(self, name: str, *, monthly: bool) -> int | None:
        """Each of these headers has a value for the second, and then one for the month."""
        values = self.headers.get(f"X-RateLimit-{name}", "").replace(",", " ").split()[monthly:]
        return int(values[0]) if values and re.fullmatch(r"[0-9]{1,12}", values[0]) else None

    @property
    def is_out_of_quota(self) -> bool:
        """With a monthly limit of 0, which is none, what remains is 0 too."""
        return bool(self.limit("Limit", monthly=True)) and self.limit("Remaining", monthly=True) == 0


def is_set_up() -> bool:
    return bool(settings.BRAVE_API_KEY and settings.BRAVE_API_BASE)


def search(query: str, *, language: str, country: str, count: int, freshness: str | None = None) -> list[Citation]:
    """`freshness` is Brave's own code. Raises SearchFailed."""
    parameters = {
        "q": query,
        "count": str(count),
        "country": country if country in _COUNTRIES.split() else "ALL",  # any other is refused
        "search_lang": language,
        "result_filter": "web",
        "text_decorations": "false",
    }
    web = _body(parameters | ({"freshness": freshness} if freshness else {})).get("web")  # absent when nothing matches
    found = web.get("results") if isinstance(web, dict) else None
    citations = filter(None, map(_citation, found if isinstance(found, list) else ()))
    return list({each["url"]: each for each in citations}.values())[:count]


def fault() -> str:
    """Make one real search. Gives what went wrong, or nothing."""
    try:
        search("tally", language="en", country="ALL", count=1)
    except SearchFailed as failure:
        return failure.cause
    return ""


def _body(parameters: Mapping[str, str]) -> Mapping[str, Any]:
    answer = _get(parameters)
    for _try in range(1, _TRIES):
        # An older free key allows one call a second, and a refused call is not billed.
        wait = answer.limit("Reset", monthly=False)
        if answer.status != 429 or answer.is_out_of_quota or (wait or 0) > _LONGEST_WAIT:
            break
        time.sleep(1 if wait is None else wait)
        answer = _get(parameters)
    if answer.status == 200:
        return answer.body
    error = answer.body.get("error")
    code = _plain(error.get("code"), 60) if isinstance(error, dict) else ""
    cause = f"HTTP {answer.status} {code}".strip()
    if answer.status in (401, 403) or code == "SUBSCRIPTION_TOKEN_INVALID":  # which comes with 422, as bad input does
        raise SearchFailed(cause, reason="search_key")
    raise SearchFailed(
        cause, reason="search_quota" if answer.status == 429 and answer.is_out_of_quota else "search_down"
    )


def _get(parameters: Mapping[str, str]) -> _Answer:
    address = f"{settings.BRAVE_API_BASE.removesuffix('/res/v1')}/res/v1/web/search"
    headers = {"X-Subscription-Token": settings.BRAVE_API_KEY, "Accept": "application/json"}
    try:
        response = http_client.request("GET", address, params=parameters, headers=headers, seconds=_SECONDS)
    except http_client.NoResponse as error:
        raise SearchFailed(str(error)) from None
    body = response.json()
    if response.status == 200 and not isinstance(body, dict):
        raise SearchFailed("The answer is not JSON")
    return _Answer(response.status, response.headers, body if isinstance(body, dict) else {})


def _citation(result: object) -> Citation | None:
    if not (isinstance(result, dict) and (host := _host(result.get("url")))):
        return None
    return Citation(
        title=_plain(result.get("title"), _LONGEST_TITLE) or host,
        url=result["url"],
        description=_plain(result.get("description"), _LONGEST_SNIPPET),
        age=_plain(result.get("age"), 40),
    )


def _host(address: object) -> str | None:
    """Of an address that is safe to link to. In "https://bank.example@evil.example" the host is not what it seems."""
    if not (isinstance(address, str) and len(address) <= _LONGEST_ADDRESS and address.isprintable()):
        return None
    try:
        parts = urlsplit(address)
    except ValueError:
        return None
    return parts.hostname if _ADDRESS.fullmatch(address) and "@" not in parts.netloc else None


def _plain(text: object, longest: int) -> str:
    """One line, with no markup and no invisible characters, in which orders can be hidden."""
    words = html.unescape(_TAG.sub("", text[: longest * 10])) if isinstance(text, str) else ""
    visible = "".join(char for char in words if char.isspace() or unicodedata.category(char)[0] != "C")
    return Truncator(" ".join(visible.split())).chars(longest)
