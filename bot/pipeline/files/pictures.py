"""A picture is a receipt, something to change, or something for the model to look at."""

from dataclasses import replace

from bot import language
from bot.language import Call
from bot.llm import seeing
from bot.media import NoEngine, Reason, Unreadable, pictures
from bot.pipeline import reading
from bot.pipeline.files import receipts
from bot.pipeline.model import loop
from bot.pipeline.turn import Plan, SlowWork, Turn
from bot.tools.assistant.painting import PAINTING_TOOLS
from bot.tools.registry import get_tool


def plan(turn: Turn, work: SlowWork, data: bytes) -> Plan:
    caption = turn.message.text
    context = replace(reading.context_alone(turn), picture=lambda: language.PictureIs.THE_SUBJECT)
    asked = language.parse(caption, context).calls if caption else ()
    if asked and asked[0].name in PAINTING_TOOLS:  # "draw this as a cartoon" means this one too
        return Plan("picture", (Call("edit_image", asked[0].arguments),))
    is_asked_about = bool(caption) and language.asks_about_a_picture(caption, context)
    if turn.message.steps or (is_asked_about and _can_see(work)):
        return _shown_to_the_model(turn, work, data, turn.voice.say("picture.could_not_see"))
    try:
        return receipts.plan(turn, work, data)
    except Unreadable as fault:
        if fault.reason is not Reason.NO_RECEIPT:
            raise
        lack = turn.voice.say("file.no_receipt")
    except NoEngine as missing:
        if isinstance(missing.__cause__, seeing.NoReport):  # it saw something, and wrote of that instead
            lack = turn.voice.say("file.ocr_failed")
        elif missing.problem:
            raise
        else:
            lack = turn.voice.say("file.ocr_missing")
    if _can_see(work):
        return _shown_to_the_model(turn, work, data, lack)
    if is_asked_about:
        is_there = work.models.chain and work.models.options.reads_pictures
        lack = turn.voice.say("picture.could_not_see" if is_there else "picture.cannot_see")
    return _refusal(turn, lack)


def _can_see(work: SlowWork) -> bool:
    return not work.models.obstacle and work.models.options.reads_pictures


def _shown_to_the_model(turn: Turn, work: SlowWork, data: bytes, otherwise: str) -> Plan:
    return loop.run(turn, _refusal(turn, otherwise), work, picture=pictures.reduced_jpeg(data))


def _refusal(turn: Turn, text: str) -> Plan:
    can_edit = not turn.message.in_group and get_tool("edit_image").is_available_to(turn.user)
    return Plan.refusing("file_unread_picture", f"{text} {turn.voice.say('picture.can_edit')}" if can_edit else text)
