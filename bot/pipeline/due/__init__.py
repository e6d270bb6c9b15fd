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


def plan(turn: Turn) -> Plan:
    due = turn.message.due
    if due.run_id:
        return jobs.plan(turn, due.run_id)
    return pulses.plan(turn) if due.pulse else recurring.plan(turn)


def concluded(turn: Turn, finish: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """In the turn's commit: closes a job's run, and repeats the reply where the user will see it."""

    def finish_and_copy() -> Outcome:
        due, outcome = turn.message.due, finish()
        if due.run_id:
            outcome = jobs.close(turn, due.run_id, outcome)
        if due.muted:
            return SILENCE
        if outcome.reply:
            _copy(turn, outcome, outcome.reply)
        return outcome

    return finish_and_copy


def _copy(turn: Turn, outcome: Outcome, reply: Reply) -> None:
    user, here = turn.user, turn.message.conversation_id
    chats = {web.session_id(user)}
    if turn.message.due.in_its_own_chat:
        chats.add(reach.last_used_chat(user))
        if outcome.question:  # a yes counts only where it was asked for
            text = f"{reply.text}\n{turn.voice.say('job.answer_in_its_chat')}"
            reply = replace(reply, text=text, buttons=(), awaiting_input=False)
    # The other chat lacks the lines that an echo repeats, so there the reply is itself the outside text.
    marks = enclosures.marks(replace(outcome, is_an_echo=False))
    # The copy only points to the file, which goes when the original line does.
    marks |= {"file": str(reply.attachment_id)} if reply.attachment_id else {}
    for chat in sorted(chats - {here}):
        notify(chat, reply, user=user, marks=marks)
