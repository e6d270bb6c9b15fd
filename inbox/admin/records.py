from django.contrib import admin
from django.contrib.admin.utils import quote
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from accounts.read_only_admin import ReadOnlyMixin
from inbox.models import ChatReading, Feedback
from inbox.staff import viewer_of


class _ForAdmins(ReadOnlyMixin):
    """Nothing on these pages is masked."""

    show_full_result_count = False

    def has_view_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return request.user.is_authenticated and viewer_of(request).is_admin


@admin.register(Feedback)
class FeedbackAdmin(_ForAdmins, admin.ModelAdmin[Feedback]):
    list_display = ["created_at", "rating", "reason", "by_staff", "author", "note", "reply"]
    list_filter = ["rating", "by_staff", "reason"]
    list_select_related = ["author", "message"]
    exclude = ["message"]
    readonly_fields = ["reply"]

    @admin.display(description="Reply")
    def reply(self, feedback: Feedback) -> str:
        session_id = feedback.message.session_id
        address = reverse("admin:inbox_chatsession_change", args=[quote(session_id)])
        return format_html('<a href="{}?message={}">{}</a>', address, feedback.message_id, session_id)


@admin.register(ChatReading)
class ChatReadingAdmin(_ForAdmins, admin.ModelAdmin[ChatReading]):
    list_display = ["read_at", "reader_email", "user", "session_id", "way"]
    list_select_related = ["user"]
    search_fields = ["=reader_email", "=user__email", "=session_id"]
    search_help_text = "The reader's email, the user's, or a session's id."
