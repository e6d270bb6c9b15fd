"""What staff do to a session: its status, notes and tags, and who is working on it."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from accounts.errors import Invalid
from accounts.models import User
from inbox import signs
from inbox.models import ChatMessage, ChatSession, Feedback, Rating, SessionStatus

CLAIM_LASTS = timedelta(minutes=3)
IDLE_DAYS = 90
MAX_NOTES = 10_000
_MAX_TAGS = 20
_MAX_TAG = 40
_BATCH = 1000


def set_status(sessions: QuerySet[ChatSession], status: str) -> int:
    """Reviewing or archiving covers every message so far, and clears the trouble. Gives how many were changed."""
    now = timezone.now()
    newest = ChatMessage.objects.filter(session=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    covered = {"reviewed_through": Coalesce(Subquery(newest), 0), "reviewed_at": now, "trouble": 0}
    return sessions.update(status=status, updated_at=now, **({} if status == SessionStatus.NEW else covered))


@transaction.atomic
def mark_reviewed(
    session: ChatSession, through: int, status: str = SessionStatus.REVIEWED, *, seen_at: datetime | None = None
) -> None:
    """Up to a message's id (0 for none), as it was shown at `seen_at`.

    A later message, or a thumbs down that the reviewer did not see, keeps the session new with its own trouble.
    """
    _lock(session)
    seen_at = seen_at or timezone.now()
    later = list(session.messages.filter(pk__gt=through).order_by().values_list("trace__signs", flat=True).distinct())
    disliked = Feedback.objects.filter(message__session=session, by_staff=False, rating=Rating.BAD)
    if disliked.filter(Q(message__gt=through) | Q(created_at__gt=seen_at)).exists():
        later.append(signs.Sign.THUMBS_DOWN.value)
    trouble, status = reduce(or_, filter(None, later), 0), SessionStatus.NEW if later else status
    _change(session, status=status, trouble=trouble, reviewed_through=through, reviewed_at=seen_at)


def set_notes(session: ChatSession, notes: str) -> None:
    if len(notes) > MAX_NOTES:
        raise Invalid(f"Notes can have at most {MAX_NOTES:,} characters.", field="admin_notes")
    _change(session, admin_notes=notes.strip())


@transaction.atomic
def set_tags(session: ChatSession, tags: Iterable[str], *, keep_automatic: bool = False) -> None:
    """The automatic tags are set and removed by their names too."""
    names = list(dict.fromkeys(filter(None, (" ".join(tag.split()) for tag in tags))))
    own = [name for name in names if name not in signs.BY_TAG]
    if len(own) > _MAX_TAGS or any(len(name) > _MAX_TAG or "," in name for name in own):
        raise Invalid(f"A session can have {_MAX_TAGS} tags of {_MAX_TAG} characters, without commas.", field="tags")
    kept = _lock(session).signs if keep_automatic else 0
    _change(session, tags=own, signs=kept | signs.from_tags(names))


def add_tag(sessions: QuerySet[ChatSession], tag: str) -> int:
    if not tag.strip():
        raise Invalid("Type the tag to add.", field="tags")
    if len(chosen := list(sessions[: _BATCH + 1])) > _BATCH:
        raise Invalid(f"At most {_BATCH:,} sessions can be tagged at once.", field="tags")
    with transaction.atomic():
        for session in chosen:
            set_tags(session, [*session.tags, tag], keep_automatic=True)
    return len(chosen)


def free_for(reviewer: User) -> Q:
    return Q(claimed_until=None) | Q(claimed_until__lte=timezone.now()) | Q(claimed_by=reviewer)


@transaction.atomic
def claim(session: ChatSession, reviewer: User, *, take_over: bool = False) -> bool:
    """Hold it for a few minutes, and let go of any other. False when it is another reviewer's."""
    row = ChatSession.objects.filter(pk=session.pk)
    until = timezone.now() + CLAIM_LASTS
    if not row.filter(Q() if take_over else free_for(reviewer)).update(claimed_by=reviewer, claimed_until=until):
        return False
    ChatSession.objects.filter(claimed_by=reviewer).exclude(pk=session.pk).update(claimed_by=None, claimed_until=None)
    session.claimed_by, session.claimed_until = reviewer, until
    return True


def release(reviewer: User) -> None:
    ChatSession.objects.filter(claimed_by=reviewer).update(claimed_by=None, claimed_until=None)


def idle(days: int = IDLE_DAYS) -> QuerySet[ChatSession]:
    """Those due to be archived. Notes mean that someone still cares."""
    return ChatSession.objects.filter(
        status__in=[SessionStatus.NEW, SessionStatus.REVIEWED],
        last_message_at__lt=timezone.now() - timedelta(days=days),
        admin_notes="",
    )


def archive_idle(days: int = IDLE_DAYS) -> int:
    """In batches, so that no turn waits long for SQLite's write lock."""
    archived = 0
    while batch := list(idle(days).values_list("pk", flat=True)[:_BATCH]):
        archived += set_status(idle(days).filter(pk__in=batch), SessionStatus.ARCHIVED)
    return archived


def _lock(session: ChatSession) -> ChatSession:
    """A turn changes the session before it adds its messages, so none can slip in behind this."""
    return ChatSession.objects.select_for_update().get(pk=session.pk)


def _change(session: ChatSession, **columns: Any) -> None:
    """Only these columns: a turn may have moved the rest since the row was read."""
    for name, value in columns.items():
        setattr(session, name, value)
    session.save(update_fields=[*columns, "updated_at"])
