from typing import Any

from django.shortcuts import redirect
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.errors import NotFound
from accounts.models import User
from bot.channels import web
from bot.learning import trial
from inbox.api.base import StaffView
from inbox.api.replies import TrialAnswer


class BotTestSerializer(serializers.Serializer[Any]):
    message = serializers.CharField()
    userId = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    channel = serializers.CharField(max_length=20, default=web.NAME)
    verbose = serializers.BooleanField(default=False, help_text="Add the turn's trace.")


class BotTestView(StaffView):
    @extend_schema(request=BotTestSerializer, responses=TrialAnswer)
    def post(self, request: Request) -> Response:
        """For admins: what this user would be answered. It stores and sends nothing."""
        given = validated(request, BotTestSerializer)
        if not (user := User.objects.filter(pk=given["userId"]).first()):
            raise NotFound("No user has this id.", field="userId")
        answer = trial.try_message(caller(request), user, given["message"], given["channel"])
        return Response({name: value for name, value in answer.items() if name != "trace" or given["verbose"]})

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        """A browser is sent to the page."""
        if request.method == "GET":
            return redirect("admin:bot_trialmessage_changelist")
        return super().dispatch(request, *args, **kwargs)
