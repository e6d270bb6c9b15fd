"""Trying a message as some user: the page, and /bot/test."""

import json
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.parsing import validated
from accounts.errors import NotFound, TallyError
from accounts.models import User
from accounts.read_only_admin import ReadOnlyMixin
from bot.admin.base import AdminsOnly, staff_user
from bot.channels import pushing_channels, web
from bot.learning import trial
from bot.messages import MAX_LENGTH
from bot.models import TrialMessage
from inbox.api.base import StaffView
from inbox.api.responses import TrialAnswer


class TrialForm(forms.Form):
    user = forms.CharField(
        label="As", max_length=254, help_text="A user's email or id. The turn runs on a copy of their data."
    )
    channel = forms.ChoiceField(
        choices={name: name for name in (web.NAME, *(each.name for each in pushing_channels()))}
    )
    message = forms.CharField(max_length=MAX_LENGTH, widget=forms.TextInput({"autofocus": True}))

    def clean_user(self) -> User:
        given = self.cleaned_data["user"]
        named = Q(pk=given) if given.isdecimal() else Q(email=User.objects.normalize_email(given))
        if user := User.objects.filter(named).first():
            return user
        raise forms.ValidationError("No user has this email or id.")


@admin.register(TrialMessage)
class TrialAdmin(ReadOnlyMixin, AdminsOnly[TrialMessage]):
    def get_urls(self) -> list[URLPattern]:
        return [path("", self.admin_site.admin_view(self.page), name="bot_trialmessage_changelist")]

    def page(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        form = TrialForm(request.POST or None, initial={"user": request.GET.get("user", staff_user(request).email)})
        context: dict[str, Any] = {"title": "Test the bot", "form": form, "opts": self.opts}
        if form.is_valid():
            given = form.cleaned_data
            try:
                answer = trial.try_message(staff_user(request), given["user"], given["message"], given["channel"])
                context |= {"answer": answer, "trace": json.dumps(answer["trace"], indent=2, ensure_ascii=False)}
            except TallyError as error:
                form.add_error(None, error.message)
        return TemplateResponse(request, "admin/bot/trial.html", self.admin_site.each_context(request) | context)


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
