"""A group's row: the book that it keeps, and its id, which can change under its conversations."""

from django.db import transaction
from django.db.models import Count, Q

from bot.messages import member_chat, split_chat
from bot.models import GroupChat
from finance.models import Book


def find(channel: str, place: str) -> GroupChat | None:
    """By either of its ids."""
    return GroupChat.objects.filter(Q(chat=place) | Q(first_chat=place), channel=channel).first()


def meet(channel: str, place: str) -> GroupChat:
    return find(channel, place) or GroupChat.objects.get_or_create(channel=channel, chat=place, first_chat=place)[0]


def book_id(group: GroupChat | None) -> int | None:
    """A book that is left with one member is that person's own again, and no group's."""
    shared = Book.objects.annotate(members=Count("memberships")).filter(members__gt=1)
    return group.book_id if group and group.book_id and shared.filter(pk=group.book_id).exists() else None


def bind(channel: str, place: str, book: Book | None) -> None:
    GroupChat.objects.filter(pk=meet(channel, place).pk).update(book=book)


@transaction.atomic
def move(channel: str, old: str, new: str) -> None:
    """Safe to repeat: both chats announce a move, and a refused reply does too."""
    group = meet(channel, old)
    # The new chat may have been met a moment before the news came.
    GroupChat.objects.filter(channel=channel, first_chat=new, book=None).delete()
    if not GroupChat.objects.filter(channel=channel, chat=new).exists():
        GroupChat.objects.filter(pk=group.pk).update(chat=new)


def current_address(channel: str, chat: str) -> str:
    """Where a member's conversation is to be found now."""
    place, member = split_chat(chat)
    group = find(channel, place)
    return member_chat(group.chat, member) if group else chat
