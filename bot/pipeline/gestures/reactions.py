"""From a reaction to the line of the transcript that it is about."""

from bot.models import InboundMessage, OutboundMessage
from inbox.models import ChatMessage, Role


def reacted_to(reaction: InboundMessage) -> ChatMessage | None:
    """None if it is about anything but one of Tally's messages in this chat. An empty text takes a reaction back."""
    sent = OutboundMessage.objects.filter(conversation=reaction.conversation_id, ref=reaction.details["to"])
    row = sent.exclude(ref="").select_related("inbound").last()
    lines = ChatMessage.objects.filter(session=reaction.conversation_id, role=Role.ASSISTANT).order_by("pk")
    if row and row.inbound:
        # A message that was held or parked has several replies, and each was transcribed just before it was queued.
        of_its_turn = lines.filter(trace__correlation_id=row.inbound.correlation_id)
        return of_its_turn.filter(created_at__lte=row.created_at).last() or of_its_turn.first()
    return lines.filter(pk=row.meta.get("line")).first() if row else None
