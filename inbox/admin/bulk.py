from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.errors import Invalid
from accounts.text import make_storable
from inbox import review, staff
from inbox.models import Attachment, ChatMessage, ChatSession, SessionStatus
from inbox.staff import viewer_of


class BulkActions(admin.ModelAdmin[ChatSession]):
    """What the inbox does to many sessions at once."""

    actions: list[Any] = ["mark_reviewed", "mark_new", "archive", "add_tag"]
    _ACTIONS_FOR_ANY_REVIEWER = frozenset(actions)

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        """Any other action, such as an export, would show what is masked here."""
        actions, is_admin = super().get_actions(request), viewer_of(request).is_admin
        return {name: each for name, each in actions.items() if is_admin or name in self._ACTIONS_FOR_ANY_REVIEWER}

    def response_action(self, request: HttpRequest, queryset: QuerySet[ChatSession], *args: Any, **kwargs: Any) -> Any:
        """A colaborador's checkboxes hold aliases."""
        posted = request.POST.copy()
        posted.setlist(ACTION_CHECKBOX_NAME, staff.real_ids(posted.getlist(ACTION_CHECKBOX_NAME)))
        request.POST = posted  # type: ignore[assignment]
        return super().response_action(request, queryset.select_related(None), *args, **kwargs)

    @admin.action(description="Mark as reviewed", permissions=["change"])
    def mark_reviewed(self, request: HttpRequest, queryset: QuerySet[ChatSession]) -> None:
        self._set_statuses(request, queryset, SessionStatus.REVIEWED)

    @admin.action(description="Mark as new", permissions=["change"])
    def mark_new(self, request: HttpRequest, queryset: QuerySet[ChatSession]) -> None:
        self._set_statuses(request, queryset, SessionStatus.NEW)

    @admin.action(description="Archive", permissions=["change"])
    def archive(self, request: HttpRequest, queryset: QuerySet[ChatSession]) -> None:
        self._set_statuses(request, queryset, SessionStatus.ARCHIVED)

    @admin.action(description="Add a tag", permissions=["change"])
    def add_tag(self, request: HttpRequest, queryset: QuerySet[ChatSession]) -> None:
        try:
            count = review.add_tag(queryset, make_storable(request.POST.get("new_tag", "")))
        except Invalid as error:
            self.message_user(request, error.message, messages.WARNING)
        else:
            self.message_user(request, f"Tagged: {count}.", messages.SUCCESS)

    def _set_statuses(self, request: HttpRequest, sessions: QuerySet[ChatSession], status: str) -> None:
        free = review.free_for(viewer_of(request).user)
        taken = sessions.exclude(free).count()
        self.message_user(
            request, f"Now {status}: {review.set_status(sessions.filter(free), status)}.", messages.SUCCESS
        )
        if taken:
            self.message_user(request, f"Left alone, because someone is reviewing them: {taken}.", messages.WARNING)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts, where Django would list every message and ask for a permission on each kind of row."""
        counts = {"chat sessions": len(objs)}
        counts["messages"] = ChatMessage.objects.filter(session__in=objs).count()
        counts["files"] = Attachment.objects.filter(message__session__in=objs).count()
        return [str(session) for session in objs], counts, set(), []
