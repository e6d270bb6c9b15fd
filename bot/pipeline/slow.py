"""The slow part of a turn: waiting on a model or another service, or reading or making a file."""

import time

from bot.llm.consultation import Consultation
from bot.pipeline.commit import milliseconds_since
from bot.pipeline.files import making
from bot.pipeline.leases import Lease
from bot.pipeline.turn import Plan, SlowWork, Turn
from bot.tools import registry
from inbox.models import Trace


def is_needed(plan: Plan) -> bool:
    return bool(plan.later or making.call_for_a_file(plan) or _waits_on_a_service(plan))


def _waits_on_a_service(plan: Plan) -> bool:
    return not (plan.action or plan.needs_yes) and any(registry.is_slow(call.name) for call in plan.calls)


def work_out(turn: Turn, plan: Plan, lease: Lease, trace: Trace) -> Plan:
    started = time.perf_counter()
    work = SlowWork(lease, trace, Consultation(turn.user, turn.message.correlation_id, seconds=plan.seconds))
    while plan.later:  # a voice note is heard, and may then need the model to read it
        plan = plan.later(work)
    plan = making.with_its_file(turn, plan)
    calls = work.models.calls
    trace.timings["slow"] = milliseconds_since(started)
    trace.llm_calls = len(calls)
    trace.input_tokens = sum(call.input_tokens for call in calls)
    trace.output_tokens = sum(call.output_tokens for call in calls)
    return plan
