"""The inbox: one page, whose right column is loaded as the reviewer moves."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.template.loader import render_to_string
from django.urls import URLPattern, path, reverse
from django.views.decorators.http import require_http_methods

from accounts.api.envelope import error_response
from accounts.errors import Conflict, Forbidden, Invalid, NotFound, TallyError
from accounts.text import make_storable
from inbox import feedback, review, search, staff, triage
from inbox.admin.bulk import BulkActions
from inbox.admin.listing import InboxList, Row
from inbox.admin.pane import newest_id, pane
from inbox.filters import Moment, Parameters, number_in
from inbox.models import ChatSession, ModelCall, Reason, Role, SessionStatus
from inbox.shapes import TraceShape
from inbox.signs import BY_TAG
from inbox.staff import viewer_of

_TEMPLATES = "admin/inbox/chatsession"
_CHANNELS = ("web", "telegram", "whatsapp", "terminal")


class _Seen(Parameters):
    seen_at = Moment()


@admin.register(ChatSession)
class ChatSessionAdmin(BulkActions):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: ChatSession | None = None) -> bool:
        return super().has_delete_permission(request, obj) and viewer_of(request).is_admin

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[InboxList]:
        return InboxList

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("open", self._open, needs="view"),
            self.route("hold", self._hold),
            self.route("status", self._set_status),
            self.route("details", self._set_details),
            self.route("earlier", self._earlier, method="GET", needs="view"),
            self.route("trace/<int:message_id>", self._trace, method="GET", needs="view"),
            *super().get_urls(),
        ]

    def route(
        self, tail: str, handler: Callable[..., HttpResponse], *, method: str = "POST", needs: str = "change"
    ) -> URLPattern:
        """An address under one session. Its handler is given the session, and its refusals leave as JSON."""

        def view(request: HttpRequest, object_id: str, **kwargs: Any) -> HttpResponse:
            allowed = self.has_view_permission if needs == "view" else self.has_change_permission
            try:
                if not allowed(request) or (needs == "admin" and not viewer_of(request).is_admin):
                    raise Forbidden("You are not allowed to do this.")
                return handler(request, staff.access_session(unquote(object_id)), **kwargs)
            except TallyError as error:
                return error_response(error)

        return path(f"<path:object_id>/{tail}/", self.admin_site.admin_view(require_http_methods([method])(view)))

    # Pages

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        choices = {"channels": _CHANNELS, "signs": BY_TAG, "topics": triage.TOPICS, "reasons": Reason.choices}
        context = {"title": "Inbox", "is_admin": viewer_of(request).is_admin, **choices, **(extra_context or {})}
        return super().changelist_view(request, context)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        """The same page, with this session open."""
        if not (self.has_change_permission if request.method == "POST" else self.has_view_permission)(request):
            raise PermissionDenied
        try:
            session = staff.access_session(unquote(object_id))
            if request.method == "POST":
                self._save_details(request, session)
                return HttpResponseRedirect(request.path)
        except (NotFound, Invalid) as error:
            self.message_user(request, error.message, messages.WARNING)
            return HttpResponseRedirect(reverse("admin:inbox_chatsession_changelist"))
        viewer_of(request).log_reading([session], "inbox")
        skip, selected = number_in(request.GET, "skip"), number_in(request.GET, "message")
        return self.changelist_view(request, pane(session, viewer_of(request), skip=skip, selected=selected))

    def history_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not viewer_of(request).is_admin:
            raise PermissionDenied
        return super().history_view(request, *args, **kwargs)

    # The right column

    def redrawn(self, request: HttpRequest, session: ChatSession, *, selected: int = 0, **more: Any) -> HttpResponse:
        """The session's pane and its row in the list, as they now are."""
        session = staff.access_session(session.pk)
        context = pane(session, viewer_of(request), selected=selected)
        parts = {name: render_to_string(f"{_TEMPLATES}/{name}.html", context, request) for name in ("pane", "row")}
        return JsonResponse(parts | more)

    def require_claim(self, request: HttpRequest, session: ChatSession) -> None:
        viewer = viewer_of(request)
        if not review.claim(session, viewer.user):
            raise Conflict(f"{viewer.name_of(session.claimed_by) or 'Someone'} is reviewing this conversation.")

    def _open(self, request: HttpRequest, session: ChatSession) -> HttpResponse:
        viewer = viewer_of(request)
        with transaction.atomic():
            viewer.log_reading([session], "inbox")
            take_over = "take_over" in request.POST
            if self.has_change_permission(request) and not review.claim(session, viewer.user, take_over=take_over):
                review.release(viewer.user)
        selected = number_in(request.POST, "selected") or _reply_to_match(
            session, viewer.sees(request.POST.get("q", ""))
        )
        return self.redrawn(request, session, selected=selected)

    def _hold(self, request: HttpRequest, session: ChatSession) -> HttpResponse:
        return JsonResponse(
            {"is_taken": not review.claim(session, viewer_of(request).user), "newest": newest_id(session)}
        )

    def _set_status(self, request: HttpRequest, session: ChatSession) -> HttpResponse:
        status = request.POST.get("status")
        if status not in SessionStatus.values:
            raise Invalid("Choose new, reviewed or archived.", field="status")
        seen_at = _Seen(request.POST).checked()["seen_at"]
        with transaction.atomic():
            self.require_claim(request, session)
            review.mark_reviewed(session, number_in(request.POST, "through"), str(status), seen_at=seen_at)
        return self.redrawn(request, session, selected=number_in(request.POST, "selected"), status=session.status)

    def _set_details(self, request: HttpRequest, session: ChatSession) -> HttpResponse:
        self.require_claim(request, session)
        self._save_details(request, session)
        row = Row.of(staff.access_session(session.pk), viewer_of(request))
        return JsonResponse({"row": render_to_string(f"{_TEMPLATES}/row.html", {"row": row})})

    @transaction.atomic
    def _save_details(self, request: HttpRequest, session: ChatSession) -> None:
        viewer, given = viewer_of(request), {name: make_storable(text) for name, text in request.POST.dict().items()}
        if "admin_notes" in given:
            review.set_notes(session, viewer.means(given["admin_notes"], session.admin_notes))
        if "tags" in given:
            review.set_tags(
                session, viewer.means(given["tags"], ",".join(session.tags)).split(","), keep_automatic=True
            )
        if given.get("status") in SessionStatus.values:
            review.set_status(ChatSession.objects.filter(pk=session.pk), given["status"])

    def _earlier(self, request: HttpRequest, session: ChatSession) -> HttpResponse:
        viewer_of(request).log_reading([session], "inbox")
        context = pane(session, viewer_of(request), skip=number_in(request.GET, "skip"))
        return JsonResponse({"lines": render_to_string(f"{_TEMPLATES}/lines.html", context | {"selected": None})})

    def _trace(self, request: HttpRequest, session: ChatSession, message_id: int) -> HttpResponse:
        if not (trace := feedback.access_reply(message_id, session.messages.all()).trace):
            raise NotFound("This message answers no turn, and has no trace.")
        viewer_of(request).log_reading([session], "trace")
        model_calls = ModelCall.objects.filter(correlation_id=trace.correlation_id).order_by("pk")
        context = {"trace": TraceShape.of(trace, viewer_of(request)), "model_calls": model_calls}
        return JsonResponse({"trace": render_to_string(f"{_TEMPLATES}/trace.html", context)})


def _reply_to_match(session: ChatSession, text: str) -> int:
    """The id of the reply in the turn that a search found, or 0."""
    if not (found := search.last_saying(session, text)):
        return 0
    reply = session.messages.filter(role=Role.ASSISTANT, pk__gte=found.pk).order_by("pk").first()
    return (reply or found).pk
