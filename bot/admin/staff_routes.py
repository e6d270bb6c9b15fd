"""The admin's home, and the staff's JSON routes that need the bot. The rest are in `inbox.urls`."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import idempotency
from accounts.api.paging import whole_number
from accounts.api.parsing import validated
from bot.admin import teaching
from bot.admin.trial import BotTestView
from bot.learning import reviews
from bot.pipeline import health
from inbox import feedback, figures
from inbox.admin import dashboard
from inbox.api.base import StaffView
from inbox.api.responses import Dashboard
from inbox.filters import number_in
from inbox.models import Feedback, Rating
from inbox.shapes import FeedbackShape
from inbox.staff import viewer_of


def home(request: HttpRequest) -> HttpResponse:
    viewer = viewer_of(request)
    if not viewer.is_admin:
        return redirect("admin:inbox_chatsession_changelist") if viewer.may_review else admin.site.index(request)
    hours = min(number_in(request.GET, "hours") or figures.DEFAULT_HOURS, figures.MOST_HOURS)
    return admin.site.index(request, {"title": "Dashboard", "board": dashboard.board(hours), "queue": health.queue()})


@extend_schema(
    parameters=[OpenApiParameter("hours", int, description="24 by default, 168 at most.")], responses=Dashboard
)
class DashboardView(StaffView):
    def get(self, request: Request) -> Response:
        """Messages, active users, channels, errors and latency, and what is waiting."""
        hours = min(whole_number(request, "hours", default=figures.DEFAULT_HOURS, least=1), figures.MOST_HOURS)
        more = {"ratings_by_day": figures.ratings_by_day(), "review": figures.review_queue(), "queue": health.queue()}
        return Response(figures.activity(hours) | more)


class RightCallSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    arguments = serializers.DictField(default=dict)


class FeedbackSerializer(serializers.Serializer[Any]):
    rating = serializers.ChoiceField(Rating.values)
    reason = serializers.CharField(required=False, allow_blank=True, allow_null=True)
    note = serializers.CharField(required=False, allow_blank=True, allow_null=True)
    better_reply = serializers.CharField(required=False, allow_blank=True, allow_null=True)
    right_calls = RightCallSerializer(
        many=True, required=False, allow_null=True, help_text="An empty list: it should have written nothing."
    )


class SavedFeedback(FeedbackShape):
    proposal: dict[str, Any] | None = None


@extend_schema(request=FeedbackSerializer, responses={201: SavedFeedback})
class FeedbackView(StaffView):
    admits_colaborador = True

    def post(self, request: Request, id: int) -> Response:
        """Rate a reply, in place of the caller's earlier rating. `proposal` is the change that this led to, if any."""
        reply = feedback.access_reply(id)
        said = {name: value for name, value in validated(request, FeedbackSerializer).items() if value is not None}
        saved: list[Feedback] = []

        def write() -> Response:
            saved.append(reviews.save(reply, self.viewer.user, **said))
            return Response(FeedbackShape.of(saved[0], self.viewer).data(), 201)

        response = idempotency.once(request, write)
        if saved:  # after the commit, since reading the message again must not hold SQLite's write lock
            response.data["proposal"] = teaching.teach(saved[0], self.viewer)["proposal"]
            idempotency.amend(request, response)
        return response


urlpatterns = [
    path("admin/", admin.site.admin_view(home)),
    path("admin/dashboard", DashboardView.as_view()),
    path("admin/messages/<int:id>/feedback", FeedbackView.as_view()),
    path("bot/test", BotTestView.as_view()),
]
