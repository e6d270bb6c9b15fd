"""A model's steps. Each commits with its writes on the message's row, so that a retry goes on and repeats nothing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from django.db import transaction
from pydantic import BaseModel

from accounts.errors import TallyError
from bot.models import InboundMessage
from bot.pipeline import act, inbound
from bot.pipeline.leases import Lease
from bot.pipeline.privacy import withholding
from bot.results import ToolResult
from bot.tools import ToolContext, executor


class Done(BaseModel):
    """What one of a step's calls came to."""

    call_id: str
    name: str
    arguments: dict[str, Any]
    data: dict[str, Any] = {}
    error: dict[str, Any] | None = None
    execution_ms: int = 0
    is_outside: bool = False
    is_private: bool = False
    wrote: bool = False

    @classmethod
    def of(cls, call_id: str, result: ToolResult, *, writes: bool) -> Self:
        return cls(
            call_id=call_id,
            name=result.name,
            arguments=dict(result.arguments),
            data=dict(result.data),
            error=result.error.as_dict() if result.error else None,
            execution_ms=result.execution_ms,
            is_outside=result.is_outside,
            is_private=result.is_private,
            wrote=writes and not (result.error or result.question),
        )

    @property
    def result(self) -> ToolResult:
        error = TallyError.from_dict(self.error) if self.error else None
        result = ToolResult(self.name, self.arguments, self.data, error, execution_ms=self.execution_ms)
        return replace(result, is_outside=self.is_outside, is_private=self.is_private)


class Step(BaseModel):
    message: dict[str, Any]  # the model's, whole
    done: list[Done] = []  # a call that is missing here was a repeat, or asked for more tools
    loaded: list[str] = []

    @property
    def was_only_repeats(self) -> bool:
        return not (self.done or self.loaded)

    def as_note(self) -> dict[str, Any]:
        return {
            "by": self.message["by"],
            "calls": [call["function"] for call in self.message["tool_calls"]],
            "refused": [done.error for done in self.done if done.error],
        }


def taken(message: InboundMessage) -> list[Step]:
    return [Step.model_validate(step) for step in message.steps]


def have_written(message: InboundMessage) -> bool:
    return any(done.wrote for step in taken(message) for done in step.done)


def take(
    lease: Lease,
    message: InboundMessage,
    context: ToolContext,
    step: Step,
    calls: Sequence[tuple[str, executor.Admitted | ToolResult]],
) -> Step:
    """Run a step's calls, each given with its id, and keep the step."""
    admitted = [call for _, call in calls]
    # A tool that only reads may use the network, so it waits until the writes have committed.
    writing = [call for call in admitted if executor.writes(call)]
    before = list(message.steps)

    def keep(ran: Sequence[executor.Admitted | ToolResult], results: Sequence[ToolResult]) -> None:
        for call, result in zip(ran, results, strict=True):
            call_id = next(call_id for call_id, each in calls if each is call)
            step.done.append(Done.of(call_id, result, writes=executor.writes(call)))
        executor.log(context, withholding.marked(message, results))
        inbound.update(message, steps=[*before, step.model_dump(mode="json")])
        lease.confirm()

    if writing:
        with transaction.atomic():
            inbound.update(message, is_slow=True)  # first, so that a second worker on this message waits here
            keep(writing, act.run_all(context, writing))
        message.steps = [*before, step.model_dump(mode="json")]
    if (rest := [call for call in admitted if not executor.writes(call)]) or not writing:
        results = act.run_all(context, rest)
        with transaction.atomic():
            keep(rest, results)
        message.steps = [*before, step.model_dump(mode="json")]
    return step
