"""Step 3: from a message to a plan. Nothing is written here, and no transaction is open."""

import re

from bot.language import Call
from bot.messages import Kind
from bot.models import InboundMessage
from bot.pipeline import due, reading
from bot.pipeline.chats import groups, linking
from bot.pipeline.files import arriving, receipts, statements
from bot.pipeline.gestures import buttons, edits, menus, thumbs
from bot.pipeline.turn import Plan, Turn, plain_voice

_COMMAND = re.compile(r"\s*/(?!cancel)\w")
_COMMAND_TOOLS = {
    "/start": "ask_app_info",
    "/help": "ask_app_info",
    "/balance": "ask_balance",
    "/undo": "undo_last_change",
}


def understand(message: InboundMessage, turn: Turn | None) -> Plan:
    """`turn` is None when the sender has no account."""
    user = turn.user if turn else None
    voice = plain_voice(user, message.details)
    if message.kind == Kind.REFUSED:
        return Plan.refusing("refused", voice.say(f"notice.{message.details['reason']}"))
    if message.kind == Kind.DUE and turn:
        return due.plan(turn)
    if plan := groups.plan(message, turn, voice) or linking.plan(message, user, voice):
        return plan
    if not turn:
        return linking.explain(message, voice)
    if not turn.user.is_active:
        return Plan.saying("inactive", voice.say("notice.inactive"))
    if plan := statements.answer(turn) or thumbs.plan(turn):
        return plan
    match message.kind:
        case Kind.FILE:
            return arriving.plan(turn)
        case Kind.UNSUPPORTED:
            return Plan.refusing("unsupported", voice.say("notice.unsupported"))
        case Kind.BUTTON:
            return menus.plan(turn) or receipts.accept(turn) or buttons.plan(turn)
        case Kind.EDIT:
            return edits.plan(turn)
    if tool := _COMMAND_TOOLS.get(linking.command(message.text)):
        return Plan("command", (Call(tool),))
    if _COMMAND.match(message.text):  # "/9" is a mistyped button, and no expense
        return Plan.refusing("unknown_command", voice.say("notice.unknown_command"))
    return reading.plan(turn)
