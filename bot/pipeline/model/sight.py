"""Which picture a model is shown: the message's own, or the one that it has just spoken of."""

from dataclasses import replace

from bot.assistant import pictures
from bot.llm.briefing import Briefing
from bot.media.pictures import reduced_jpeg
from bot.pipeline.turn import Plan, SlowWork, Turn
from inbox import attachments


def given(briefing: Briefing, turn: Turn, work: SlowWork, picture: bytes | None, parsed: Plan) -> Briefing:
    able_to_edit = replace(briefing, wanted_tools=("edit_image", *briefing.wanted_tools))
    if picture:
        return replace(able_to_edit, picture=picture)
    if not (recent := pictures.in_mind(turn.user, turn.message.conversation_id, turn.message.sent_at)):
        return briefing
    # A message that the parser can read is about the book, and there no figure may come from a picture.
    is_unread = {call.name for call in parsed.calls} == {"unknown"}
    if recent.was_just_discussed and is_unread and work.models.options.reads_pictures:
        return replace(able_to_edit, picture=reduced_jpeg(attachments.read(recent.file_id)))
    return able_to_edit
