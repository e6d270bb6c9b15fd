"""Messages across sessions, users, and what models cost. For admins."""

from typing import Any

from django import forms
from django.db.models import Count, Max, QuerySet, Sum
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.schema import page_of
from accounts.models import User
from inbox import figures, transcripts
from inbox.api import responses
from inbox.api.base import StaffView, documented
from inbox.filters import Moment, Parameters
from inbox.models import ChatMessage, ChatSession, Trace
from inbox.shapes import MessageShape, SessionShape
from inbox.signs import Sign

_USER_COLUMNS = ("id", "email", "full_name", "nickname", "locale", "timezone", "currency", "plan")
_YES = ("true", "1")


class MessageFilter(Parameters):
    userId = forms.IntegerField(required=False, min_value=0, max_value=2**63 - 1)
    channel = forms.CharField(required=False, max_length=20)
    hasError = forms.RegexField(r"(?i)^(true|false|1|0)$", required=False, help_text="true or false.")
    to = Moment(ends=True, help_text="When the server stored it, in UTC.")

    def apply(self, messages: QuerySet[ChatMessage]) -> QuerySet[ChatMessage]:
        given = self.checked()
        lookups = {
            "session__user": given["userId"],
            "session__channel": given["channel"],
            "created_at__gte": given["from"],
            "created_at__lte": given["to"],
        }
        messages = messages.filter(**{lookup: value for lookup, value in lookups.items() if value not in (None, "")})
        if given["hasError"].lower() in _YES:
            return _failed(messages)
        return messages.exclude(trace__signs__gte=Sign.ERROR.value) if given["hasError"] else messages


MessageFilter.base_fields["from"] = Moment(help_text="When the server stored it, in UTC.")  # a keyword in Python


class MonthParameter(Parameters):
    month = forms.DateField(required=False, input_formats=["%Y-%m"], error_messages={"invalid": "Give it as YYYY-MM."})

    def clean_month(self) -> Any:
        month = self.cleaned_data["month"] or timezone.now().date().replace(day=1)
        if month.year == 9999:
            raise forms.ValidationError("That is too far ahead.")
        return month


class _MessagesView(StaffView):
    def listed(self, messages: QuerySet[ChatMessage]) -> Response:
        return self.paged(_in_full(MessageFilter(self.request.query_params).apply(messages)), self.shown)

    def shown(self, messages: list[ChatMessage]) -> list[dict[str, Any]]:
        self.viewer.log_reading([each.session for each in messages], "API")
        return [MessageShape.of(each, self.viewer).data() for each in messages]


_lists_messages = extend_schema(parameters=documented(MessageFilter), responses=page_of(MessageShape))


@_lists_messages
class MessageListView(_MessagesView):
    def get(self, request: Request) -> Response:
        """Messages, newest first, each with its turn's trace."""
        return self.listed(ChatMessage.objects.order_by("-pk"))


@_lists_messages
class ErrorListView(_MessagesView):
    def get(self, request: Request) -> Response:
        """The messages of the turns that failed, newest first."""
        return self.listed(_failed(ChatMessage.objects.order_by("-pk")))


@extend_schema(responses=MessageShape)
class MessageView(_MessagesView):
    def get(self, request: Request, id: int) -> Response:
        """One message, with its turn's trace."""
        return Response(self.shown([get_object_or_404(_in_full(ChatMessage.objects.all()), pk=id)])[0])


@_lists_messages
class UserChatView(_MessagesView):
    def get(self, request: Request, id: int) -> Response:
        """One user's messages on every channel, newest first."""
        return self.listed(ChatMessage.objects.filter(session__user=get_object_or_404(User, pk=id)).reverse())


@extend_schema(parameters=documented(), responses=page_of(responses.ActiveUser))
class UserListView(StaffView):
    def get(self, request: Request) -> Response:
        """The users who have chatted and are not deactivated, most recent first."""
        chatting = ChatSession.objects.filter(user__is_active=True).values("user")
        totals = chatting.annotate(sessions=Count("*"), all_turns=Sum("turns"), latest=Max("last_message_at"))
        return self.paged(totals.order_by("-latest", "user"), self._shown)

    def _shown(self, page: list[dict[str, Any]]) -> list[dict[str, Any]]:
        users = User.objects.in_bulk([row["user"] for row in page])
        return [
            _user_data(users[row["user"]])
            | {"sessions": row["sessions"], "turns": row["all_turns"], "last_message_at": row["latest"]}
            for row in page
        ]


@extend_schema(responses=responses.UserProfile)
class UserProfileView(StaffView):
    def get(self, request: Request, id: int) -> Response:
        """A user's preferences, linked chats and sessions."""
        user = get_object_or_404(User, pk=id)
        sessions = user.chat_sessions.select_related("claimed_by").order_by("-last_message_at")
        more = {
            **{name: getattr(user, name) for name in ("unified_balance", "is_active", "date_joined", "last_login")},
            "channels": list(user.channel_links.values("channel", "external_id", "created_at")),
            "sessions": [SessionShape.of(each, self.viewer).data() for each in sessions],
        }
        return Response(_user_data(user) | more)


@extend_schema(
    parameters=[OpenApiParameter("month", pattern=r"^\d{4}-\d{2}$", description="YYYY-MM. Default: this one.")],
    responses=responses.Usage,
)
class UsageView(StaffView):
    def get(self, request: Request) -> Response:
        """A month's tokens and cost, by model, user and day."""
        return Response(figures.usage(MonthParameter(request.query_params).checked()["month"]))


def _failed(messages: QuerySet[ChatMessage]) -> QuerySet[ChatMessage]:
    return messages.filter(trace__in=Trace.objects.filter(signs__gte=Sign.ERROR.value))


def _in_full(messages: QuerySet[ChatMessage]) -> QuerySet[ChatMessage]:
    return transcripts.with_feedback(messages).prefetch_related("session")


def _user_data(user: User) -> dict[str, Any]:
    return {name: getattr(user, name) for name in _USER_COLUMNS}
