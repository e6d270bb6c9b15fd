"""The inbox's left column. It counts no table and skips no rows, so a large inbox opens as fast as a small one."""

from dataclasses import dataclass
from typing import Any, Self

from django.contrib.admin.utils import quote
from django.contrib.admin.views.main import ChangeList
from django.core import signing
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse

from accounts.errors import Invalid
from inbox.filters import ANY_STATUS, SessionFilter
from inbox.models import ChatSession, SessionStatus
from inbox.shapes import SessionShape
from inbox.signs import BY_TAG
from inbox.staff import Viewer, viewer_of

_PAGE = 40
_COUNTED_UP_TO = 999
_AFTER = "after"
_VIEWS = ("status", "order")  # the filters that choose a tab or an order, and narrow nothing


@dataclass(frozen=True)
class Row:
    session: SessionShape
    address: str
    is_taken: bool  # by another reviewer

    @classmethod
    def of(cls, session: ChatSession, viewer: Viewer) -> Self:
        shape = SessionShape.of(session, viewer)
        address = reverse("admin:inbox_chatsession_change", args=[quote(shape.session_id)])
        return cls(shape, address, session.is_claimed and session.claimed_by_id != viewer.user.pk)

    @property
    def name(self) -> str:
        return self.session.user_name or self.session.user_identifier

    @property
    def initials(self) -> str:
        return "".join(word[0] for word in self.name.split()[:2] if word[0].isalpha()).upper() or "#"

    @property
    def own_tags(self) -> list[str]:
        return [tag for tag in self.session.tags if tag not in BY_TAG]

    @property
    def past_tags(self) -> list[str]:
        return [tag for tag in self.session.tags if tag in BY_TAG and tag not in self.session.trouble]


class InboxList(ChangeList):
    """Django's own list, so that its actions work, with the inbox's filters and paging."""

    def get_queryset(self, request: HttpRequest, exclude_parameters: Any = None) -> QuerySet[ChatSession]:
        asked = request.GET.dict()
        self.narrowed_by = [name for name in SessionFilter.base_fields if asked.get(name) and name not in _VIEWS]
        # What is searched for may well have been reviewed.
        self.status = asked.get("status") or (ANY_STATUS if self.narrowed_by else SessionStatus.NEW)
        self.form = SessionFilter(asked | {"status": self.status}, auto_id="filter-%s")
        sessions = self.root_queryset.select_related("user", "claimed_by")
        try:
            self.fault = ""
            return self.form.apply(sessions, viewer_of(request))
        except Invalid as error:
            self.fault = error.message
            return sessions.none()

    def get_results(self, request: HttpRequest) -> None:
        columns = () if self.fault else self.form.columns
        self.result_list = self.queryset.filter(_after(columns, request.GET.get(_AFTER, "")))[: _PAGE + 1]
        found = list(self.result_list)
        self.rows = [Row.of(session, viewer_of(request)) for session in found[:_PAGE]]
        self.result_count = self.full_result_count = len(self.rows)
        self.more = ""
        if len(found) > _PAGE:
            place = [str(getattr(found[_PAGE - 1], column)) for column in columns]
            self.more = self.get_query_string({_AFTER: signing.dumps(place)})

    @property
    def tabs(self) -> list[dict[str, Any]]:
        waiting = ChatSession.objects.filter(status=SessionStatus.NEW)[: _COUNTED_UP_TO + 1].count()
        return [
            {
                "label": label,
                "address": self.get_query_string({"status": status}, remove=[_AFTER, "message", "skip"]),
                "is_current": status == self.status,
                "count": _capped(waiting) if status == SessionStatus.NEW else None,
            }
            for status, label in [*SessionStatus.choices, (ANY_STATUS, "All")]
        ]

    @property
    def filter_count(self) -> int:
        return len(set(self.narrowed_by) - {"q"})


def _capped(count: int) -> str:
    return f"{_COUNTED_UP_TO}+" if count > _COUNTED_UP_TO else str(count)


def _after(columns: tuple[str, ...], cursor: str) -> Q:
    """The rows that sort after a place. Unlike an offset, it stays right while the rows above it are reviewed."""
    try:
        place = list(zip(columns, signing.loads(cursor), strict=True))
    except (signing.BadSignature, ValueError):
        return Q()
    after = Q()
    for column, value in reversed(place):
        earlier = Q(**{f"{column}__lt": value})
        after = Q(**{f"{column}__lte": value}) & (earlier | after) if after else earlier
    return after
