"""All that one turn asks of the models: each in order until one answers, within the turn's time and the caps."""

import logging
import re
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Protocol, TypeVar
from uuid import UUID

from django.conf import settings
from django.db import IntegrityError
from django.utils.functional import cached_property

from accounts.models import User
from bot.llm import client, endpoints, spending
from bot.llm.breaker import Breaker, State
from bot.llm.endpoints import Endpoint
from bot.llm.exchange import TOKENS_OF_A_FILE, Completion, Listener, ModelFailed, Request, Usage, estimate_tokens
from bot.models import ModelSettings
from inbox.models import ModelCall, Purpose

logger = logging.getLogger(__name__)

_TIMEOUTS_IN_A_TURN = 3


class _Billed(Protocol):
    @property
    def usage(self) -> Usage | None: ...


_Answer = TypeVar("_Answer", bound=_Billed)


class NoModel(Exception):
    """No model answered, or none may be asked. The message says why."""


class CapReached(NoModel):
    """No model may be asked until the day or the month ends, or the cap is raised."""


class Consultation:
    def __init__(
        self,
        user: User | None,
        correlation_id: UUID | None = None,
        *,
        timeout: float | None = None,
        seconds: int | None = None,
    ) -> None:
        """`timeout` is for each call, and `seconds` for all of them."""
        self.user = user
        self.correlation_id = correlation_id
        self.chain = endpoints.chain()
        self.is_private = False  # its requests hold other people's messages
        self.calls: list[ModelCall] = []
        self._failed: set[Endpoint] = set()
        self._timeout = float(timeout or settings.LLM_TIMEOUT_SECONDS)
        self._deadline = time.monotonic() + (seconds or _TIMEOUTS_IN_A_TURN * self._timeout)

    @cached_property
    def options(self) -> ModelSettings:
        return ModelSettings.load()

    @property
    def obstacle(self) -> str:
        """Why no model can be asked now, or nothing."""
        if not self.chain:
            return "no model is set up"
        if all(Breaker(endpoint).state == State.OPEN for endpoint in self.chain):
            return "every model's breaker is open"
        return (cap := spending.cap_reached(self.options, self.user)) and f"{cap} is reached"

    def ask(self, request: Request, purpose: Purpose, listener: Listener | None = None) -> Completion:
        return self.first_answer(self.chain, purpose, self._completing(request, listener))

    def test(self, endpoint: Endpoint, request: Request) -> Completion:
        """Ask one model, whatever its breaker and the caps say. Raises ModelFailed."""
        return self._attempt(endpoint, Purpose.TEST, self._completing(request, None))

    def first_answer(
        self, chain: Iterable[Endpoint], purpose: Purpose, ask: Callable[[Endpoint, float], _Answer]
    ) -> _Answer:
        """`ask` is given an endpoint and the seconds that it has. One that fails is not asked again in this turn."""
        if cap := spending.cap_reached(self.options, self.user):
            raise CapReached(f"{cap} is reached")
        cause = "no model is left to ask"
        for endpoint in chain:
            if endpoint in self._failed or self._seconds() < 1 or not Breaker(endpoint).admits():
                continue
            try:
                return self._attempt(endpoint, purpose, ask)
            except ModelFailed as failure:
                logger.warning("The model %s failed: %s", endpoint.label, failure)
                self._failed.add(endpoint)
                cause = str(failure)
        raise NoModel(cause)

    def _seconds(self) -> float:
        return min(self._timeout, self._deadline - time.monotonic())

    def _completing(self, request: Request, listener: Listener | None) -> Callable[[Endpoint, float], Completion]:
        def ask(endpoint: Endpoint, seconds: float) -> Completion:
            thinking = self.options.thinking_level
            answer = client.complete(endpoint, request, seconds=seconds, thinking=thinking, listener=listener)
            return replace(answer, usage=answer.usage or _estimate(request, answer))

        return ask

    def _attempt(self, endpoint: Endpoint, purpose: Purpose, ask: Callable[[Endpoint, float], _Answer]) -> _Answer:
        started, breaker = time.perf_counter(), Breaker(endpoint)
        try:
            answer = ask(endpoint, self._seconds())
        except ModelFailed as failure:
            if self.is_private:  # a server may quote the request that it refuses
                failure.args = (re.split(r"[:(]", str(failure))[0].strip(),)
            (breaker.failed if failure.is_outage else breaker.succeeded)()
            self._record(endpoint, purpose, started, failure.usage, str(failure))
            raise
        breaker.succeeded()
        self._record(endpoint, purpose, started, answer.usage)
        return answer

    def _record(
        self, endpoint: Endpoint, purpose: Purpose, started: float, usage: Usage | None, error: str = ""
    ) -> None:
        usage = usage or Usage()
        call = ModelCall(
            user=self.user,
            correlation_id=self.correlation_id,
            model=endpoint.model[:100],
            purpose=purpose,
            input_tokens=usage.input_tokens,
            output_tokens=usage.output_tokens,
            cost_micros=spending.cost_micros(self.options, endpoint.model, usage),
            duration_ms=round((time.perf_counter() - started) * 1000),
            error=error[:300],
        )
        try:
            call.save()
        except IntegrityError:  # the account was deleted meanwhile, and the call still cost money
            call.pk, call.user = None, None
            call.save()
        self.calls.append(call)


def _estimate(request: Request, answer: Completion) -> Usage:
    """For a server that reports no usage, whose calls must still count towards the caps."""
    sizes = (
        TOKENS_OF_A_FILE if isinstance(each["content"], list) else estimate_tokens(each) for each in request.messages
    )
    return Usage(sum(sizes) + estimate_tokens(request.tools), estimate_tokens([answer.text, answer.tool_calls]))
