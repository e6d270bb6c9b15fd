"""The inbox's right column: one session's transcript."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import prefetch_related_objects

from inbox import transcripts, triage
from inbox.admin.listing import Row
from inbox.models import Attachment, ChatMessage, ChatSession, Rating, Role
from inbox.shapes import FeedbackShape, MessageShape
from inbox.signs import Sign
from inbox.staff import Viewer

PAGE = 60

_CONTEXT = 6  # messages to show before the one that matters
_KINDS_OF_FILE = {"image": "A picture", "audio": "A voice note"}


@dataclass(frozen=True)
class Line:
    message: MessageShape
    files: Sequence[str]  # what kind each is. Its name and content are its owner's alone
    own_feedback: FeedbackShape | None
    starts_day: bool
    is_last_reviewed: bool

    @property
    def is_reply(self) -> bool:
        return self.message.role == Role.ASSISTANT

    @property
    def form(self) -> dict[str, Any]:
        """What the feedback form starts from."""
        read = self.message.trace.reading.get("calls", []) if self.message.trace else []
        return {"read": read, "given": self.own_feedback.data() if self.own_feedback else None}


def pane(session: ChatSession, viewer: Viewer, *, skip: int = 0, selected: int = 0) -> dict[str, Any]:
    """`skip` leaves out the newest messages. `selected` is the reply to start at, in place of the likely culprit."""
    skip = skip or _skip_to(session, selected)
    found = transcripts.for_review(session, PAGE + 1, skip=skip)
    # The trouble may lie before the last page.
    if len(found) > PAGE and not (skip or selected) and (skip := _skip_to(session, _gravest_reply(session))):
        found = transcripts.for_review(session, PAGE + 1, skip=skip)
    messages = found[-PAGE:]
    prefetch_related_objects(messages, "attachments")
    zone = session.user.timezone if session.user else "UTC"
    days = [session.user.local_time(each.sent_at).date() if session.user else each.sent_at.date() for each in messages]
    lines = []
    for number, message in enumerate(messages):
        shape = MessageShape.of(message, viewer)
        own = next((each for each in shape.feedback if each.by_staff and each.author_id == viewer.user.pk), None)
        starts_day = not number or days[number] != days[number - 1]
        is_mark = message.pk == session.reviewed_through
        lines.append(Line(shape, list(map(_kind_of, message.attachments.all())), own, starts_day, is_mark))
    return {
        "row": Row.of(session, viewer),
        "lines": lines,
        "zone": zone,
        "locale": session.user.locale if session.user else "",
        "earlier": skip + PAGE if len(found) > PAGE else None,
        "has_later": bool(skip),
        "newest": newest_id(session),
        "selected": selected or _culprit(messages, session.reviewed_through),
        "is_admin": viewer.is_admin,
    }


def newest_id(session: ChatSession) -> int:
    return session.messages.order_by("-pk").values_list("pk", flat=True).first() or 0


def _kind_of(file: Attachment) -> str:
    return _KINDS_OF_FILE.get(file.media_type.partition("/")[0], "A file")


def _culprit(messages: Sequence[ChatMessage], reviewed_through: int) -> int:
    """The reply that most likely caused the gravest trouble since the last review, or else the last one."""
    replies = [message for message in messages if message.role == Role.ASSISTANT]
    blame: dict[int, int] = {}
    entry = previous = None
    for reply in replies:
        signs = reply.trace.signs if reply.trace and reply.pk > reviewed_through else 0
        if any(not each.by_staff and each.rating == Rating.BAD for each in reply.feedback.all()):
            signs |= Sign.THUMBS_DOWN if reply.pk > reviewed_through else Sign.MARKED_BAD
        # People correct, repeat and curse because of what came before.
        causes: Mapping[Sign, ChatMessage | None] = {
            Sign.CORRECTED: entry,
            Sign.REPEATED: previous,
            Sign.ANGRY: previous,
        }
        for sign in Sign(signs):
            cause = (causes.get(sign) or reply).pk
            blame[cause] = blame.get(cause, 0) | sign
        entry = reply if reply.trace and triage.records_an_entry(reply.trace.results) else entry
        previous = reply
    return max((reply.pk for reply in replies), key=lambda pk: (blame.get(pk, 0), pk), default=0)


def _gravest_reply(session: ChatSession) -> int:
    if not session.trouble:
        return 0
    gravest = max(Sign(session.trouble))
    replies = session.messages.filter(role=Role.ASSISTANT)
    if gravest == Sign.THUMBS_DOWN:
        replies = replies.filter(feedback__by_staff=False, feedback__rating=Rating.BAD)
    else:
        replies = replies.filter(pk__gt=session.reviewed_through, trace__signs__gte=gravest.value)
    return replies.values_list("pk", flat=True).last() or 0


def _skip_to(session: ChatSession, message_id: int) -> int:
    """How many of the newest messages to leave out, for this one to be on the page with a few after it."""
    if not (message_id and (message := session.messages.filter(pk=message_id).first())):
        return 0
    later = session.messages.filter(sent_at__gt=message.sent_at).count()
    return later - PAGE // 2 if later >= PAGE - _CONTEXT else 0
