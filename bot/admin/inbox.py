"""The inbox, with what needs the bot: the right reading, answers to the person, and deletion."""

from typing import Any

from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import URLPattern, path

from accounts.api.parsing import load_object
from accounts.text import make_storable
from bot import erasing
from bot.admin import chat_exports, right_reading, teaching
from bot.learning import reviews
from bot.pipeline import tasks
from bot.pipeline.chats import staff
from bot.pipeline.dispatch import dispatcher
from inbox import feedback
from inbox.admin import ChatSessionAdmin
from inbox.models import ChatSession
from inbox.staff import viewer_of

_DELETED_AT_ONCE = 100

admin.site.unregister(ChatSession)


@admin.register(ChatSession)
class InboxAdmin(ChatSessionAdmin):
    actions = [*ChatSessionAdmin.actions, chat_exports.export_chats]

    def get_urls(self) -> list[URLPattern]:
        return [
            path("tools/", self.admin_site.admin_view(self._tools), name="inbox_chatsession_tools"),
            self.route("feedback/<int:message_id>", self._feedback),
            self.route("answer", self._answer, needs="admin"),
            *super().get_urls(),
        ]

    def _tools(self, request: HttpRequest) -> HttpResponse:
        return JsonResponse(right_reading.catalogue())

    def _feedback(self, request: HttpRequest, session: ChatSession, message_id: int) -> HttpResponse:
        viewer, reply = viewer_of(request), feedback.access_reply(message_id, session.messages.all())
        said: dict[str, Any] = {
            name: make_storable(request.POST.get(name, "")).strip()
            for name in ("rating", "reason", "note", "better_reply")
        }
        # What the form showed masked goes back as it was.
        said["better_reply"] = viewer.means(said["better_reply"], reply.content)
        if rows := request.POST.get("reading"):
            said["right_calls"] = right_reading.from_form(load_object(make_storable(rows).encode()).get("calls"))
        with transaction.atomic():
            self.require_claim(request, session)
            given = reviews.save(reply, viewer.user, **said)
        return self.redrawn(request, session, selected=message_id, **teaching.teach(given, viewer))

    def _answer(self, request: HttpRequest, session: ChatSession) -> HttpResponse:
        with transaction.atomic():
            self.require_claim(request, session)
            line = staff.answer(session, viewer_of(request).user, request.POST.get("text", ""))
        dispatcher.wake(tasks.send_replies, session.pk)
        return self.redrawn(request, session, selected=line.pk)

    def delete_model(self, request: HttpRequest, obj: ChatSession) -> None:
        erasing.delete_sessions([obj.pk])

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[ChatSession]) -> None:
        ids = list(queryset.values_list("pk", flat=True))
        for start in range(0, len(ids), _DELETED_AT_ONCE):
            erasing.delete_sessions(ids[start : start + _DELETED_AT_ONCE])
