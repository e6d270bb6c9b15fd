"""A voice note is read as if its words had been typed, and the reply shows them."""

from dataclasses import replace

from bot.llm import hearing
from bot.llm.consultation import NoModel
from bot.media import NoEngine, Reason, Unreadable, speech
from bot.media.sniffing import sniff
from bot.messages import MAX_LENGTH
from bot.pipeline import inbound, reading
from bot.pipeline.turn import Plan, SlowWork, Turn


def plan(turn: Turn, work: SlowWork, data: bytes) -> Plan:
    message = turn.message
    if "heard" not in message.details:  # a retry must read the same words, or it might not know its own writes
        inbound.note(message, heard=_transcript(turn, work, data))
    heard = message.details["heard"]
    message.text = f"{heard} {message.text}".strip()[:MAX_LENGTH]
    return _showing(reading.plan(turn), heard)


def _showing(plan: Plan, heard: str) -> Plan:
    later = plan.later
    return replace(plan, heard=heard, later=(lambda work: _showing(later(work), heard)) if later else None)


def _transcript(turn: Turn, work: SlowWork, data: bytes) -> str:
    heard = " ".join(_by_any_engine(turn, work, data).split())
    if speech.is_invented(heard):
        raise Unreadable(Reason.SILENCE)
    if len(heard) > MAX_LENGTH:
        raise Unreadable(Reason.TOO_LONG)
    return heard


def _by_any_engine(turn: Turn, work: SlowWork, data: bytes) -> str:
    locale, found = turn.user.locale, sniff(data)
    if hearing.listeners(work.models):
        try:
            return hearing.transcribe(work.models, hearing.Clip(data, found.media_type, found.extension, locale[:2]))
        except NoModel as cause:
            if not speech.is_installed():
                raise NoEngine("voice", f"No provider could hear it: {cause}") from cause
    return speech.transcribe(data, locale)
