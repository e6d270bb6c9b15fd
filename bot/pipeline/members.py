from django.db import transaction

from bot.messages import Reply
from bot.pipeline import notices
from bot.pipeline.turn import plain_voice
from finance import queries, sharing
from finance.access import Access


@transaction.atomic
def remove(access: Access, user_id: int) -> None:
    """Remove a member of the book, and tell them, since what they write next goes to another."""
    member = sharing.remove_member(access, user_id)
    notice = plain_voice(member, {}).say("notice.removed_from_book", owner=queries.member_name(access.user))
    notices.tell(member, Reply(notice))
