"""Checks a call, runs it and logs it.

The three are separate steps because a turn checks before its transaction, runs inside it, and logs
even when it rolls back. `execute` does the last two together for everyone else.
"""

import json
import logging
import time
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from django.db import Error as DatabaseError
from django.db import transaction
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from accounts import outages, rate_limits
from accounts.errors import Conflict, Forbidden, ReadOnly, TallyError
from accounts.inserting import insert
from accounts.models import User
from accounts.text import make_storable
from bot.models import ToolRun
from bot.results import ToolResult
from bot.tools import caching, groups
from bot.tools.registry import Data, Tool, ToolContext, ToolNotFound, get_tool
from finance.fields import validate

logger = logging.getLogger(__name__)

AGREED = "agreed"  # among the arguments of a call that waits for a yes: the preview that binds it

_MAX_LOGGED_CHARACTERS = 8_000


class PlanRequired(Forbidden):
    code = "PLAN_REQUIRED"


class ConfirmationRequired(TallyError):
    code = "CONFIRMATION_REQUIRED"
    status = 428


@dataclass(frozen=True)
class Admitted:
    """A call that has passed every check."""

    tool: Tool
    arguments: BaseModel
    given: Mapping[str, Any]


def execute(context: ToolContext, call: Admitted | ToolResult) -> ToolResult:
    with transaction.atomic() if writes(call) else nullcontext():
        result = run(context, call)
        log(context, [result])
    return result


def admit(
    context: ToolContext, name: str, arguments: Mapping[str, Any], *, confirmed: bool = False, by_model: bool = False
) -> Admitted | ToolResult:
    """Check the plan, the limits, the arguments and the need for a yes. A refusal is already a result."""
    try:
        tool = get_tool(name)
        if not tool.is_on_offer:
            raise ToolNotFound("This tool's service is not set up on this site.", reason="not_set_up")
        if by_model and not tool.may_run_for_a_model(context):
            raise Forbidden("Only the user can use this tool now.", reason="withheld")
        groups.check_privacy(context, name)
        if tool.writes_with(arguments) and context.actor.read_only:
            raise ReadOnly
        if not tool.is_available_to(context.user):
            raise PlanRequired(f"This needs the {tool.plan} plan.", plan=str(tool.plan))
        if not confirmed:  # a confirmed call was counted when it was asked for
            rate_limits.enforce(_quota_key(tool, context.user), *tool.limits.windows().values())
        stated = as_stated(arguments) if tool.preview_binds else arguments
        checked = validate(tool.arguments, _without_caller(stated, context.user), context.user)
        # A yes to an offer that had no preview is not yet a yes to one.
        confirmed = confirmed and (AGREED in arguments or not tool.preview_binds)
        arguments = arguments if confirmed else stated
        if tool.asks_first(context) and not confirmed:
            shown = {"preview": to_jsonable_python(tool.preview(context, checked))} if tool.preview else {}
            arguments = {**arguments, AGREED: shown["preview"]} if tool.preview_binds else arguments
            raise ConfirmationRequired("This call runs only once it is confirmed.", **shown)
        if tool.beforehand:
            tool.beforehand(context, checked)
    except TallyError as error:
        return ToolResult(name, arguments, error=error)
    return Admitted(tool, checked, arguments)


def as_stated(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Without what only the executor may add."""
    return {name: value for name, value in arguments.items() if name != AGREED}


def writes(call: Admitted | ToolResult) -> bool:
    """Whether it runs in its caller's transaction. One that sends out must wait on the network, and has its own."""
    return isinstance(call, Admitted) and call.tool.writes_with(call.given) and not call.tool.sends_out


def sends_out(call: Admitted | ToolResult) -> bool:
    return isinstance(call, Admitted) and call.tool.sends_out


def run(context: ToolContext, call: Admitted | ToolResult) -> ToolResult:
    """Run an admitted call. It never raises, and a call that fails leaves nothing written."""
    if isinstance(call, ToolResult):
        return call
    started = time.perf_counter()
    result = ToolResult(call.tool.name, call.given)
    try:
        data, cached = _call(context, call)
        result = replace(result, data=data, cached=cached, is_outside=call.tool.has_outside_text(context, data))
        result = replace(result, is_private=call.tool.quotes_people)
    except TallyError as error:
        result = replace(result, error=error)
    except Exception as crash:
        logger.exception("The tool %s crashed", call.tool.name)
        in_the_database = isinstance(crash, DatabaseError)
        told = outages.refusal(crash) if in_the_database else TallyError("The tool failed on our side.")
        result = replace(result, error=told, crash=crash)
    return replace(result, execution_ms=round((time.perf_counter() - started) * 1000))


def log(context: ToolContext, results: Sequence[ToolResult]) -> None:
    runs = [
        ToolRun(
            user=context.user,
            name=make_storable(result.name[:64]),
            source=context.actor.source,
            arguments={} if result.is_private else _loggable(result.arguments),
            error_code=result.error.code if result.error else "",
            error_message="" if result.is_private else _cause(result),
            execution_ms=result.execution_ms,
            cached=result.cached,
            correlation_id=context.actor.batch,
        )
        for result in results
    ]
    insert(runs)


def remaining_quota(tool: Tool, user: User) -> dict[str, int]:
    key = _quota_key(tool, user)
    return {name: rate_limits.remaining(key, limit) for name, limit in tool.limits.windows().items()}


def _call(context: ToolContext, call: Admitted) -> tuple[Data, bool]:
    def compute() -> Data:
        return call.tool.call(context, call.arguments)

    if writes(call):
        with transaction.atomic():
            caching.forget_on_commit(context.book)
            _check_as_agreed(context, call)
            return compute(), False
    if call.tool.cache_seconds:
        return caching.remembered(context, call.tool, call.arguments, compute)
    return compute(), False


def _check_as_agreed(context: ToolContext, call: Admitted) -> None:
    preview = call.tool.preview if AGREED in call.given else None
    if preview and to_jsonable_python(preview(context, call.arguments)) != call.given[AGREED]:
        raise Conflict("Something has changed since this was offered. Ask again.", reason="changed_since")


def _without_caller(arguments: Mapping[str, Any], user: User) -> dict[str, Any]:
    """A program may say who it is calling for, but only the truth."""
    if arguments.get("user_id") is not None and str(arguments["user_id"]) != str(user.pk):
        raise Forbidden("user_id is not the caller's.", field="user_id")
    return {name: value for name, value in arguments.items() if name != "user_id"}


def _quota_key(tool: Tool, user: User) -> str:
    return f"tool:{tool.name}:{user.pk}"


def _cause(result: ToolResult) -> str:
    return make_storable(repr(result.crash) if result.crash else str(result.error or ""))


def _loggable(arguments: Mapping[str, Any]) -> Mapping[str, Any]:
    text = json.dumps(arguments, default=str)
    return arguments if len(text) <= _MAX_LOGGED_CHARACTERS else {"cut_short": text[:_MAX_LOGGED_CHARACTERS]}
