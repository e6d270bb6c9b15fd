"""Steps 4 and 5: run a plan's calls, and word what they came to."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import repeat

from django.db import transaction

from accounts.errors import Conflict
from bot.assistant import vouching
from bot.language import Call
from bot.messages import Reply
from bot.pipeline.privacy import withholding
from bot.pipeline.questions import Question
from bot.pipeline.turn import Outcome, Plan, Turn
from bot.replies import word_offer, word_question, word_results
from bot.results import ToolResult
from bot.tools import ToolContext, executor
from bot.tools.registry import Data
from finance import ledger
from finance.api.shapes import entry_data

_MAX_ENTRIES = 50
_ASKED_FOR = ("no_time", "no_subject")  # what a reminder lacks
_UNCONFIRMED = executor.ConfirmationRequired.code


class ToolCrashed(Exception):
    """Fails the whole turn, so that it is tried again. It carries the run, which is logged after the rollback."""

    def __init__(self, context: ToolContext, result: ToolResult) -> None:
        super().__init__(f"{result.name}: {result.crash!r}")
        self.context = context
        self.result = result


def prepare(turn: Turn | None, plan: Plan) -> Callable[[], Outcome]:
    """Do all that needs no transaction, and give the rest as a function for the commit to call."""
    if plan.action:
        return plan.action
    if not turn:
        raise ValueError("Only a known user can call a tool.")
    if len(plan.calls) > _MAX_ENTRIES:
        return lambda: Outcome(Reply(turn.voice.say("notice.too_many_entries")))
    if plan.needs_yes:
        return lambda: _ask(turn, plan, plan.calls, "yes")
    context = turn.tool_context(plan.origin)
    context = replace(context, actor=replace(context.actor, after_outside=plan.after_outside))
    calls = [executor.admit(context, call.name, call.arguments, confirmed=plan.confirmed) for call in plan.calls]
    if any(map(executor.writes, calls)):
        # Those that send out wait on the network, so they run now, outside the commit's transaction.
        calls = [executor.run(context, call) if executor.sends_out(call) else call for call in calls]
        run = _run_together if plan.all_or_nothing else run_all
        return lambda: replace(_conclude(turn, plan, context, run(context, calls)), keeps_question=plan.keeps_question)
    results = run_all(context, calls)
    return lambda: replace(_conclude(turn, plan, context, results), keeps_question=outlives_small_talk(turn.question))


def outlives_small_talk(question: Question | None) -> bool:
    """Small talk between "how much?" and its answer drops nothing. A yes is too easily meant for something else."""
    return bool(question and question.calls and question.expects != "yes")


def run_all(context: ToolContext, calls: Sequence[executor.Admitted | ToolResult]) -> list[ToolResult]:
    results = []
    for call in calls:
        results.append(result := executor.run(context, call))
        if result.crash:
            raise ToolCrashed(context, result) from result.crash
    return results


def _run_together(context: ToolContext, calls: Sequence[executor.Admitted | ToolResult]) -> list[ToolResult]:
    with transaction.atomic():
        results = run_all(context, calls)
        failed = [result for result in results if result.error or result.question]
        if failed and len(results) > 1:
            transaction.set_rollback(True)
            # Stripped of any offer: a yes would run this call without the others.
            return [
                replace(result, error=Conflict("The edit was not applied.", reason="edit")) for result in failed[:1]
            ]
    return results


def _conclude(turn: Turn, plan: Plan, context: ToolContext, results: Sequence[ToolResult]) -> Outcome:
    executor.log(context, withholding.marked(turn.message, results))
    return conclude(turn, plan, results)


def conclude(turn: Turn, plan: Plan, results: Sequence[ToolResult]) -> Outcome:
    """The plain reply to these results, with any question that they call for."""
    asking, replaced = _follow_up(turn, plan, results)
    said = word_results(turn.voice, [result for result in results if not any(result is each for each in replaced)])
    if not (asking and asking.reply):
        return Outcome(said, results=results)
    reply = Reply(f"{said.text}\n{asking.reply.text}".strip(), asking.reply.buttons + said.buttons[:1], True)
    return Outcome(reply, asking.question, results=results, is_outside=asking.is_outside)


def _follow_up(turn: Turn, plan: Plan, results: Sequence[ToolResult]) -> tuple[Outcome | None, list[ToolResult]]:
    """The one question that these results call for, and those of them that it says all about."""
    if unconfirmed := [each for each in results if each.error and each.error.code == _UNCONFIRMED]:
        calls = [Call(each.name, each.arguments) for each in unconfirmed]
        previews = [each.error.details.get("preview", {}) for each in unconfirmed if each.error]
        return _ask(turn, plan, calls, "yes", previews), unconfirmed
    refused = [
        (each, each.error.details) for each in results if each.error and each.error.details.get("field") == "amount"
    ]
    if likely := [_with_amount(result, details["likely"]) for result, details in refused if "likely" in details]:
        return _ask(turn, plan, likely, "yes"), []
    for result in results:
        if result.question:
            return _ask(turn, plan, [Call(result.name, result.arguments)], result.question), [result]
        if result.error and result.error.details.get("reason") in _ASKED_FOR:
            return _ask(turn, plan, [Call(result.name, result.arguments)], result.error.details["field"]), [result]
    for result, _ in refused:
        if result.name == "register_transaction":
            rest = {name: value for name, value in result.arguments.items() if name != "amount"}
            return _ask(turn, plan, [Call(result.name, rest)], "amount"), []
    return None, []


def _with_amount(refused: ToolResult, amount: str) -> Call:
    arguments = refused.arguments
    change = {"patch": {**arguments["patch"], "amount": amount}} if "patch" in arguments else {"amount": amount}
    return Call(refused.name, {**arguments, **change})


def _ask(turn: Turn, plan: Plan, calls: Sequence[Call], expects: str, previews: Sequence[Data] = ()) -> Outcome:
    calls = [_pinned(turn, call) for call in calls]
    question = Question.ask(turn.message, turn.user, calls, expects, plan.origin)
    question = question.model_copy(update={"after_outside": plan.after_outside})
    if expects == "yes":
        ids = [call.arguments["transaction_id"] for call in calls if "transaction_id" in call.arguments]
        subjects = {entry.pk: entry_data(entry) for entry in turn.book.entries.with_names().filter(pk__in=ids)}
        shown = [
            Call(call.name, {**call.arguments, **more})
            for call, more in zip(calls, previews or repeat({}), strict=False)
        ]
        offer = word_offer(turn.voice, shown, question.id, subjects)
        if plan.after_outside and not turn.message.in_group and vouching.is_any_in_the_prompt(turn.user):
            offer = replace(offer, text=f"{offer.text}\n{turn.voice.say('memory.why_i_ask')}")
        return Outcome(offer, question, is_outside=plan.after_outside)
    return Outcome(word_question(turn.voice, calls[0], expects, question.id), question)


def _pinned(turn: Turn, call: Call) -> Call:
    """An offer names the entry that it would change, and a yes changes that one."""
    if call.name not in ("update_last_transaction", "delete_last_transaction") or "transaction_id" in call.arguments:
        return call
    last = ledger.newest_by(turn.book, turn.tool_context().actor).first()
    return Call(call.name, {**call.arguments, "transaction_id": last.pk}) if last else call
