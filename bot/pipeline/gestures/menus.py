"""More buttons than a channel can show are shown a page at a time."""

from bot.messages import Action, Button, Reply
from bot.models import OutboundMessage
from bot.pipeline import outbox, reach
from bot.pipeline.gestures.buttons import is_id
from bot.pipeline.turn import Plan, Turn
from bot.replies import Voice


def first_page(row: OutboundMessage, most: int, voice: Voice) -> tuple[Button, ...]:
    buttons = row.reply.buttons
    if len(buttons) <= most:
        return buttons
    return (*buttons[: most - 1], Action.MORE.button(voice.say("delivery.more"), row.pk))


def plan(turn: Turn) -> Plan | None:
    """None unless the message asks for the next page."""
    message = turn.message
    action, _, row_id = message.button.partition(":")
    channel = outbox.channel_of(message.conversation_id)
    if action != Action.MORE or not channel:
        return None
    sent_here = OutboundMessage.objects.filter(conversation=message.conversation_id)
    row = sent_here.filter(pk=row_id).first() if is_id(row_id) else None
    voice = turn.voice
    if not row or reach.reader_of(row) != turn.user or not (rest := row.reply.buttons[channel.max_buttons - 1 :]):
        return Plan.saying("stale_button", voice.say("notice.stale_button"))
    return Plan.saying("more", Reply(voice.say("delivery.more_text"), rest, row.awaiting_input))
