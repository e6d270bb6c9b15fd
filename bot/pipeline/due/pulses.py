"""One pulse. Plain code finds and words what is new. A model is asked only then, and only to add a remark."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from bot.assistant import findings
from bot.assistant.findings import Finding
from bot.assistant.models import Pulse
from bot.assistant.scheduling import pulses
from bot.assistant.scheduling.rhythm import Rhythm
from bot.llm import memory
from bot.llm.briefing import Briefing
from bot.messages import Due, Kind, Reply
from bot.models import NudgeKind
from bot.pipeline import inbound
from bot.pipeline.finishing import enclosures, nudges
from bot.pipeline.model import facts, loop
from bot.pipeline.turn import SILENCE, Outcome, Plan, SlowWork, Turn
from bot.replies.assistant.findings import word_findings

_SECONDS = 180
_LINES_SEEN = 20
_MOST_AT_ONCE = 5  # the rest wait for the next pulse
_NUDGES = {"budget_ahead": NudgeKind.BUDGET, "goal_behind": NudgeKind.GOAL}
_NOTHING_TO_ADD = "OK"
_INSTRUCTION = (
    "This turn is the pulse, and nobody is waiting. The last message is not the user's: it is what Tally has noticed, "
    "and they will get it as it is. Follow pulse_notes, and keep them current with manage_pulse. Then add one or two "
    f"sentences that help and repeat nothing, or answer only {_NOTHING_TO_ADD}."
)


def queue_due() -> list[str]:
    """Safe to repeat, and to run twice at once. Gives the conversations that now have a turn to run."""
    if settings.DISABLE_AI:
        return []
    return [chat for pulse in pulses.due(timezone.now()) if (chat := _queue(pulse))]


def plan(turn: Turn) -> Plan:
    pulse = pulses.of(turn.user)
    if not Rhythm(pulse).allows(timezone.now()):  # it may have waited in the queue
        return Plan.silent("pulse_not_now")
    if settings.LLM_MODE == "always" or (settings.LLM_MODE == "auto" and pulse.notes):
        # Even the findings wait for the slow queue, where this plan is made again.
        return Plan("pulse", later=partial(_with_a_remark, turn, pulse), seconds=_SECONDS)
    return _without_a_remark(turn, _news(turn))


@transaction.atomic
def _queue(pulse: Pulse) -> str | None:
    now = timezone.now()
    if not pulses.claim(pulse, now):
        return None
    chat = pulses.chat_of(pulse)
    if inbound.waiting().filter(conversation=chat, kind=Kind.DUE).exists():
        return None
    due = Due(pulse=True, in_its_own_chat=True)
    inbound.store(due.message(f"pulse:{pulse.pk}:{pulse.next_run_at}", pulse.user_id, now), conversation=chat)
    return chat


def _news(turn: Turn) -> list[Finding]:
    new = findings.find_new(replace(turn.tool_context(), now=timezone.now()))
    news = [each for each in new if not (each.kind in _NUDGES and nudges.must_wait(turn.user, _NUDGES[each.kind]))]
    return news[:_MOST_AT_ONCE]


def _without_a_remark(turn: Turn, news: Sequence[Finding]) -> Plan:
    return Plan("pulse", action=partial(_conclude, turn, news, SILENCE))


def _with_a_remark(turn: Turn, pulse: Pulse, work: SlowWork) -> Plan:
    news = _news(turn)
    if not news or work.models.obstacle:
        return _without_a_remark(turn, news)
    message = turn.message
    message.text = word_findings(turn.voice, news)  # so that the model may quote its figures
    inbound.update(message, text=message.text)
    by_model = loop.run(turn, Plan.silent("pulse"), work, brief=partial(_briefing, pulse, news))
    return replace(by_model, action=lambda: _conclude(turn, news, by_model.action() if by_model.action else SILENCE))


def _briefing(pulse: Pulse, news: Sequence[Finding], turn: Turn, parsed: Plan, work: SlowWork) -> Briefing:
    usual = facts.briefing(turn, parsed, work, pulse_notes=pulse.notes)
    return replace(
        usual,
        instruction=f"{usual.instruction}\n\n{_INSTRUCTION}",
        memory=memory.latest(turn.message.conversation_id, _LINES_SEEN),
        message=replace(usual.message, is_outside=pulse.is_outside or any(each.is_outside for each in news)),
        wanted_tools=("manage_pulse",),
    )


def _conclude(turn: Turn, news: Sequence[Finding], remark: Outcome) -> Outcome:
    pulse, now = pulses.locked(turn.user), timezone.now()
    if not Rhythm(pulse).allows(now):
        return SILENCE
    pulses.count_run(pulse, now)
    if not news:
        return SILENCE
    findings.mark_told(turn.user, news)
    for kind in {_NUDGES[each.kind] for each in news if each.kind in _NUDGES}:
        nudges.note(turn, kind)
    reply, is_outside = Reply(word_findings(turn.voice, news)), any(each.is_outside for each in news)
    if added := _worth_adding(remark):
        reply = enclosures.added(turn.voice, Reply(f"{reply.text}\n\n{added}"), remark.results)
        is_outside |= remark.is_outside
    remark = replace(remark, is_an_echo=remark.is_an_echo and is_outside)
    return replace(remark, reply=reply, question=None, keeps_question=True, is_outside=is_outside, is_verbatim=True)


def _worth_adding(remark: Outcome) -> str:
    """Only the model's own words: the plain reply to its calls answers nothing that the user asked."""
    text = remark.reply.text if remark.reply and remark.is_the_models else ""
    return "" if text.strip(" .!").upper() in ("", _NOTHING_TO_ADD) else text
