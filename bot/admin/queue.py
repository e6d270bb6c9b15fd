"""The queue as staff see it: parked messages, replies on their way, and the log of tools."""

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.text import Truncator

from accounts.read_only_admin import ReadOnlyMixin
from bot.admin.base import transcript_url
from bot.models import InboundMessage, InboundStatus, OutboundMessage, ParkedMessage, ToolRun
from bot.pipeline import failures, tasks
from bot.pipeline.dispatch import dispatcher
from inbox.models.sessions import WITHHELD


@admin.display(description="Conversation")
def transcript(row: InboundMessage | OutboundMessage) -> str:
    return format_html('<a href="{}">{}</a>', transcript_url(row.conversation_id), row.conversation_id)


def whole_text(row: InboundMessage | OutboundMessage) -> str:
    return WITHHELD if isinstance(row, OutboundMessage) and row.is_private else row.text


@admin.display(description="Text")
def short_text(row: InboundMessage | OutboundMessage) -> str:
    return Truncator(whole_text(row)).chars(80)


@admin.register(ParkedMessage)
class ParkedMessageAdmin(ReadOnlyMixin, admin.ModelAdmin[ParkedMessage]):
    list_display = [short_text, transcript, "error", "received_at"]
    fields = readonly_fields = ("conversation_id", "user", "kind", "text", "error", "received_at", "correlation_id")
    ordering = ["pk"]
    actions = ["retry"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[ParkedMessage]:
        return super().get_queryset(request).filter(status=InboundStatus.PARKED)

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("bot.change_parkedmessage")

    @admin.action(description="Retry the selected messages", permissions=["retry"])
    def retry(self, request: HttpRequest, queryset: QuerySet[ParkedMessage]) -> None:
        selected = list(queryset)
        queued = [message for message in selected if failures.unpark(message)]
        for message in queued:
            self.log_change(request, message, "Retried.")
            dispatcher.wake(tasks.run_turn, message.conversation_id)
        self.message_user(request, f"Queued again: {len(queued)}.", messages.SUCCESS)
        if closed := len(selected) - len(queued):
            self.message_user(request, f"Closed, because the sender has since edited them: {closed}.")


@admin.register(OutboundMessage)
class OutboundMessageAdmin(ReadOnlyMixin, admin.ModelAdmin[OutboundMessage]):
    list_display = [short_text, transcript, "status", "attempts", "error", "created_at"]
    list_filter = ["status"]
    fields = readonly_fields = ("conversation_id", "shown", "status", "attempts", "error", "send_after", "sent_at")
    show_full_result_count = False

    @admin.display(description="Text")
    def shown(self, row: OutboundMessage) -> str:
        return whole_text(row)


@admin.register(ToolRun)
class ToolRunAdmin(ReadOnlyMixin, admin.ModelAdmin[ToolRun]):
    list_display = ["name", "user", "source", "error_code", "execution_ms", "cached", "created_at"]
    list_filter = ["source", "error_code"]
    list_select_related = ["user"]
    search_fields = ["=name", "=user__email", "=correlation_id"]
    show_full_result_count = False
