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
from bot.language import Call
from bot.llm import memory
from bot.llm.briefing import Briefing
from bot.llm.consultation import Consultation
from bot.messages import SCHEDULE, Kind, Message, Reply
from bot.models import NudgeKind
from bot.pipeline import inbound
from bot.pipeline.finishing import enclosures, nudges
from bot.pipeline.model import facts, loop
from bot.pipeline.turn import SILENCE, Outcome, Plan, SlowWork, Turn
from bot.replies.assistant.findings import word_findings

PULSE = "pulse"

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
    pulse, now = pulses.of(turn.user), timezone.now()
    if not Rhythm(pulse).allows(now):  # it may have waited in the queue
        return Plan.silent("pulse_not_now")
    new = findings.find_new(replace(turn.tool_context(), now=now))
    news = [each for each in new if not (each.kind in _NUDGES and nudges.must_wait(turn.user, _NUDGES[each.kind]))]
    news = news[:_MOST_AT_ONCE]
    plain = Plan("pulse", action=partial(_conclude, turn, news, Outcome(None)), seconds=_SECONDS)
    is_worth_a_model = settings.LLM_MODE == "always" or (settings.LLM_MODE == "auto" and pulse.notes)
    if news and is_worth_a_model and not Consultation(turn.user).obstacle:
        return replace(plain, later=partial(_with_a_remark, turn, pulse, news))
    return plain


@transaction.atomic
def _queue(pulse: Pulse) -> str | None:
    now = timezone.now()
    if not pulses.claim(pulse, now):
        return None
    chat = pulses.chat_of(pulse)
    if inbound.waiting().filter(conversation=chat, kind=Kind.DUE).exists():
        return None
    details, delivery_id = {PULSE: True, "in_its_own_chat": True}, f"pulse:{pulse.pk}:{pulse.next_run_at}"
    due = Message(SCHEDULE, delivery_id, "", "", now, Kind.DUE, user_id=pulse.user_id, details=details)
    inbound.store(due, conversation=chat)
    return chat


def _with_a_remark(turn: Turn, pulse: Pulse, news: Sequence[Finding], work: SlowWork) -> Plan:
    message = turn.message
    message.text = word_findings(turn.voice, news)  # so that the model may quote its figures
    inbound.update(message, text=message.text)

    def brief(turn: Turn, parsed: Plan, work: SlowWork) -> Briefing:
        usual = facts.briefing(turn, Plan("pulse"), work, pulse_notes=pulse.notes)
        return replace(
            usual,
            instruction=f"{usual.instruction}\n\n{_INSTRUCTION}",
            memory=memory.latest(message.conversation_id, _LINES_SEEN),
            message=replace(usual.message, is_outside=pulse.is_outside or any(each.is_outside for each in news)),
        )

    # The call only has its tool offered first.
    unaided = replace(Plan.silent("pulse"), calls=(Call("manage_pulse", {"action": "get_config"}),))
    models = loop.run(turn, unaided, False, work, brief=brief)
    return replace(models, action=lambda: _conclude(turn, news, models.action() if models.action else Outcome(None)))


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
    added = remark.reply.text if remark.reply and remark.is_the_models else ""
    lines = [word_findings(turn.voice, news), *([] if added.strip(" .!").upper() in ("", _NOTHING_TO_ADD) else [added])]
    is_outside = any(each.is_outside for each in news) or (len(lines) > 1 and remark.is_outside)
    reply = Reply("\n\n".join(lines))
    reply = enclosures.added(turn.voice, reply, remark.results) if len(lines) > 1 else reply
    remark = replace(remark, is_an_echo=remark.is_an_echo and is_outside)
    return replace(remark, reply=reply, question=None, keeps_question=True, is_outside=is_outside, is_verbatim=True)
