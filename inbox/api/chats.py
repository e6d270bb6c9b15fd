"""The routes that a colaborador has too."""

from typing import Any

from django.db import transaction
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from accounts.api import idempotency
from accounts.api.paging import whole_number
from accounts.api.parsing import validated
from accounts.api.schema import page_of
from inbox import figures, review, staff, transcripts
from inbox.api import responses
from inbox.api.base import StaffView, documented
from inbox.filters import SessionFilter
from inbox.models import ChatSession, SessionStatus
from inbox.shapes import MessageShape, SessionShape

_MESSAGES_AT_ONCE = 1000


class Transcript(SessionShape):
    messages: list[MessageShape] = Field(description="The newest 1,000, oldest first.")
    earlier: str | None = Field(description="The address of those before them.")


class SessionChangeSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(SessionStatus.values, required=False)
    admin_notes = serializers.CharField(required=False, allow_blank=True, allow_null=True)
    tags = serializers.ListField(child=serializers.CharField(), required=False, max_length=100)


class _ReviewerView(StaffView):
    admits_colaborador = True


@extend_schema(responses=responses.StaffCheck)
class CheckView(_ReviewerView):
    def get(self, request: Request) -> Response:
        """Whether the caller is staff."""
        return Response({"isAdmin": True})


@extend_schema(parameters=documented(SessionFilter), responses=page_of(SessionShape))
class ChatListView(_ReviewerView):
    page_size = 20

    def get(self, request: Request) -> Response:
        """Sessions, worst first."""
        sessions = ChatSession.objects.select_related("user", "claimed_by")
        found = SessionFilter(request.query_params).apply(sessions, self.viewer)
        return self.paged(found, lambda page: (SessionShape.of(each, self.viewer).data() for each in page))


@extend_schema(responses=responses.Stats)
class StatsView(_ReviewerView):
    def get(self, request: Request) -> Response:
        """Sessions by status, messages, and quality."""
        return Response(figures.stats())


class ChatView(_ReviewerView):
    @extend_schema(parameters=[OpenApiParameter("skip", int)], responses=Transcript)
    def get(self, request: Request, session_id: str) -> Response:
        """A session with its messages."""
        return self._transcript(staff.access_session(session_id))

    @extend_schema(request=SessionChangeSerializer, responses=Transcript)
    def patch(self, request: Request, session_id: str) -> Response:
        """Set its status, notes or tags. `tags` replaces them all, the automatic ones included."""
        session, given = staff.access_session(session_id), validated(request, SessionChangeSerializer)
        return idempotency.once(request, lambda: self._change(session, given))

    @transaction.atomic
    def _change(self, session: ChatSession, given: dict[str, Any]) -> Response:
        if "admin_notes" in given:
            review.set_notes(session, self.viewer.means(given["admin_notes"] or "", session.admin_notes))
        if "tags" in given:
            review.set_tags(session, [self.viewer.means(tag, ",".join(session.tags)) for tag in given["tags"]])
        if "status" in given:
            review.set_status(ChatSession.objects.filter(pk=session.pk), given["status"])
        return self._transcript(staff.access_session(session.pk))

    def _transcript(self, session: ChatSession) -> Response:
        skip = whole_number(self.request, "skip", default=0)
        found = transcripts.for_review(session, _MESSAGES_AT_ONCE + 1, skip=skip)
        messages = [MessageShape.of(each, self.viewer) for each in found[-_MESSAGES_AT_ONCE:]]
        earlier = replace_query_param(self.request.build_absolute_uri(), "skip", skip + _MESSAGES_AT_ONCE)
        self.viewer.log_reading([session], "API")
        more = {"messages": messages, "earlier": earlier if len(found) > len(messages) else None}
        return Response(Transcript.of(session, self.viewer, **more).data())
