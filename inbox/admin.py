import logging
from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.utils.text import Truncator

from inbox import transcripts
from inbox.models import ChatMessage, ChatSession, Role

logger = logging.getLogger(__name__)

_PAGE = 200


@admin.register(ChatSession)
class ChatSessionAdmin(admin.ModelAdmin[ChatSession]):
    list_display = ["session_id", "user", "last_said", "status", "last_message_at"]
    list_filter = ["status", "channel"]
    list_select_related = ["user"]
    list_per_page = 50
    search_fields = ["session_id", "user_identifier", "user__email"]
    ordering = ["-last_message_at"]
    readonly_fields = ["user", "user_identifier", "last_message_at"]
    fields = ["user", "user_identifier", "last_message_at", "status", "admin_notes"]

    class Media:
        css = {"all": ["inbox/transcript.css"]}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[ChatSession]:
        said = ChatMessage.objects.filter(session=OuterRef("pk"), role=Role.USER).reverse()
        return super().get_queryset(request).annotate(last_text=Subquery(said.values("content")[:1]))

    @admin.display(description="Last said")
    def last_said(self, session: Any) -> str:
        return Truncator(session.last_text or "").chars(70)

    def save_model(self, request: HttpRequest, obj: ChatSession, form: Any, change: bool) -> None:
        # Only what staff changed: a turn may have moved the rest since this row was read.
        obj.save(update_fields=[*form.changed_data, "updated_at"])

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        session = context["original"]
        logger.info("Staff user %s read %s", request.user.pk, session.pk)
        asked = request.GET.get("skip", "")
        skip = int(asked) if asked.isdecimal() and len(asked) < 10 else 0
        lines = transcripts.latest(session.pk, _PAGE + 1, skip=skip)
        context |= {"transcript": lines[-_PAGE:], "earlier": skip + _PAGE if len(lines) > _PAGE else None}
        return super().render_change_form(request, context, *args, **kwargs)
