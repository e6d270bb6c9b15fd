"""Whether the parser's reading stands, or a language model is asked."""

from dataclasses import replace
from functools import partial

from django.conf import settings

from bot.language import Reading
from bot.llm.consultation import Consultation
from bot.pipeline.model import loop
from bot.pipeline.questions import WORDS
from bot.pipeline.turn import Plan, Turn

_SURE = 0.7  # an entry that lacks its amount is read this well, and the parser asks for it as well as a model would
_STANDS_ALONE = 0.8
_PLAIN_GREETING = 0.5


def with_a_model(turn: Turn, parsed: Plan, reading: Reading) -> Plan:
    is_sure = _is_sure(turn, reading)
    by_model = replace(parsed, later=partial(loop.run, turn, parsed, is_sure=is_sure))
    if turn.message.steps:  # its writes are made, whatever has changed since
        return by_model
    # What people say to each other in a group is sent to no model.
    if settings.LLM_MODE == "off" or turn.message.is_overheard or (is_sure and settings.LLM_MODE == "auto"):
        return parsed
    models = Consultation(turn.user)
    if obstacle := models.obstacle:
        return replace(parsed, notes={"model": {"not_asked": obstacle}} if models.chain else {})
    return by_model


def _is_sure(turn: Turn, reading: Reading) -> bool:
    names = {call.name for call in reading.calls}
    if reading.needs_yes or "unknown" in names or "amount" in reading.doubtful:
        return False
    question = turn.question
    if question and question.expects == WORDS and not question.has_expired(turn.message):
        # The model asked something, and "5 lucas" or "ayer" means little to the parser without that.
        return reading.confidence >= _STANDS_ALONE and len(turn.message.text.split()) > 3
    return reading.confidence >= (_PLAIN_GREETING if names == {"greeting"} else _SURE)
