"""One request to one model. It ends by its deadline, and fails only as ModelFailed."""

import asyncio
import json
import re
import ssl
from collections.abc import Awaitable, Callable
from dataclasses import asdict, replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from accounts.connections import release_connection
from accounts.errors import Invalid
from accounts.text import make_storable
from bot.llm import chat_api, responses_api
from bot.llm.endpoints import Endpoint
from bot.llm.exchange import LONGEST_ANSWER, Completion, Listener, ModelFailed, Request, arguments_of

if TYPE_CHECKING:
    from openai import AsyncOpenAI

_Answer = TypeVar("_Answer")

_ABOUT_THINKING = re.compile(r"reasoning|thinking|/responses", re.IGNORECASE)
_FAULTS_OF_THE_REQUEST = (400, 413, 422)
_MOST_CALLS = 50


class _Way(NamedTuple):
    through_responses: bool
    effort: str


# Models disagree on which thinking levels they take, and with tools. What worked once is tried first.
_ways_that_worked: dict[tuple[Endpoint, str, bool], _Way] = {}


def complete(
    endpoint: Endpoint, request: Request, *, seconds: float, thinking: str = "", listener: Listener | None = None
) -> Completion:
    async def ask(client: "AsyncOpenAI") -> Completion:
        return _checked(await _by_any_way(client, endpoint, request, thinking, listener))

    return replace(through(endpoint, ask, seconds=seconds), by=endpoint.label)


def through(endpoint: Endpoint, ask: Callable[["AsyncOpenAI"], Awaitable[_Answer]], *, seconds: float) -> _Answer:
    """Use the endpoint's client. It is the async one because only that can stop an answer that trickles in."""
    import openai  # takes a second and tens of megabytes, which a site with no model is spared

    async def in_time() -> _Answer:
        http_client = openai.DefaultAsyncHttpxClient(verify=_certificates(), follow_redirects=False)
        key = endpoint.key or "none"  # local servers need none, and the client insists on one
        client = openai.AsyncOpenAI(api_key=key, base_url=endpoint.base_url, max_retries=0, http_client=http_client)
        async with client, asyncio.timeout(seconds):
            return await ask(client)

    release_connection()
    try:
        return asyncio.run(in_time())
    except ModelFailed:
        raise
    except (TimeoutError, openai.APITimeoutError):
        raise ModelFailed(f"No answer came in {seconds:.0f} s.") from None
    except openai.APIStatusError as error:
        cause = f"HTTP {error.status_code}: {_explanation(error.body)}"
        raise ModelFailed(_safe(cause, endpoint), is_outage=error.status_code not in _FAULTS_OF_THE_REQUEST) from None
    except openai.APIError as error:
        raise ModelFailed(_safe(f"{error.message} {error.__cause__ or ''}", endpoint)) from None
    except Exception as error:  # nothing checks an answer's shape, and a proxy's page comes with status 200
        raise ModelFailed(_safe(f"The answer is not the API's ({type(error).__name__}: {error})", endpoint)) from None


async def _by_any_way(
    client: "AsyncOpenAI", endpoint: Endpoint, request: Request, thinking: str, listener: Listener | None
) -> Completion:
    import openai

    situation = (endpoint, thinking, bool(request.tools))
    ways = sorted(_ways(endpoint, thinking), key=lambda way: way != _ways_that_worked.get(situation))
    refusals = []
    for way in ways:
        api = responses_api if way.through_responses else chat_api
        try:
            completion: Completion = await api.complete(client, endpoint, request, way.effort, listener)
        except (openai.BadRequestError, openai.NotFoundError) as refusal:
            if not (way.through_responses or _ABOUT_THINKING.search(str(refusal.body))):
                raise
            refusals.append(refusal)
        else:
            _ways_that_worked[situation] = way
            return completion
    raise refusals[0]


def _ways(endpoint: Endpoint, thinking: str) -> list[_Way]:
    """Those that keep the chosen level come first."""
    level = "low" if thinking == "minimal" else thinking
    keeping = [_Way(False, thinking), _Way(False, level), _Way(True, level)] if thinking else []
    ways = dict.fromkeys([*keeping, _Way(False, ""), _Way(False, "none"), _Way(True, "")])
    return [way for way in ways if not (way.through_responses and endpoint.is_gemini)]


def _checked(completion: Completion) -> Completion:
    """One broken call spoils the answer: running the others would do half of what was asked."""
    try:
        for call in completion.tool_calls:
            arguments_of(call)
    except Invalid as fault:
        raise ModelFailed(fault.message, is_outage=False, usage=completion.usage) from None
    whole = json.dumps(asdict(completion), ensure_ascii=False)
    is_storable = whole == make_storable(whole) and "\\u0000" not in whole
    if not is_storable or len(completion.tool_calls) > _MOST_CALLS or len(completion.text) > LONGEST_ANSWER:
        raise ModelFailed("The answer is too long, or holds broken text.", is_outage=False, usage=completion.usage)
    if not (completion.text or completion.tool_calls):
        raise ModelFailed("The answer is empty.", is_outage=False, usage=completion.usage)
    return completion


def _explanation(body: object) -> str:
    if isinstance(body, list) and body:  # Gemini's
        return _explanation(body[0])
    if isinstance(body, dict):
        return _explanation(body.get("error") or body.get("message"))
    return str(body or "no explanation")


def _safe(cause: str, endpoint: Endpoint) -> str:
    """Servers repeat a key that they refuse."""
    hidden = cause.replace(endpoint.key, "[hidden]") if len(endpoint.key) > 3 else cause
    return make_storable(" ".join(hidden.split()))[:300]


@cache
def _certificates() -> ssl.SSLContext:
    return ssl.create_default_context()
