"""What falls due enters as a message, and so is handled exactly once like any other."""

from collections.abc import Callable
from dataclasses import replace

from bot.channels import web
from bot.messages import Reply
from bot.pipeline import reach
from bot.pipeline.due import jobs, pulses, recurring
from bot.pipeline.finishing import enclosures
from bot.pipeline.notices import notify
from bot.pipeline.turn import SILENCE, Outcome, Plan, Turn

MUTED = "muted"  # in the details of one whose reply another site may have sent already


def plan(turn: Turn) -> Plan:
    details = turn.message.details
    if jobs.RUN in details:
        return jobs.plan(turn)
    return pulses.plan(turn) if pulses.PULSE in details else recurring.plan(turn)


def concluded(turn: Turn, finish: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """In the turn's commit: closes a job's run, and repeats the reply where the user will see it."""

    def finish_and_copy() -> Outcome:
        outcome = jobs.close(turn, finish) if jobs.RUN in turn.message.details else finish()
        if turn.message.details.get(MUTED):
            return SILENCE
        if outcome.reply:
            _copy(turn, outcome, outcome.reply)
        return outcome

    return finish_and_copy


def _copy(turn: Turn, outcome: Outcome, reply: Reply) -> None:
    user, here = turn.user, turn.message.conversation_id
    chats = [web.session_id(user)]
    if turn.message.details.get("in_its_own_chat"):
        chats.append(reach.last_used_chat(user))
        if outcome.question:  # a yes counts only where it was asked for
            text = f"{reply.text}\n{turn.voice.say('job.answer_in_its_chat')}"
            reply = replace(reply, text=text, buttons=(), awaiting_input=False)
    # In another chat an echo is a source. A file stays the first line's, and goes when that does.
    marks = enclosures.marks(replace(outcome, is_an_echo=False))
    marks |= {"file": str(reply.attachment_id)} if reply.attachment_id else {}
    for chat in dict.fromkeys(chats).keys() - {here}:
        notify(chat, reply, user=user, marks=marks)
