"""The page that goes with /bot/test."""

import json
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from accounts.errors import TallyError
from accounts.models import User
from accounts.read_only_admin import ReadOnlyMixin
from bot.admin.learning import AdminsOnly, staff_user
from bot.channels import pushing_channel, web
from bot.learning import trial
from bot.messages import MAX_LENGTH
from bot.models import TrialMessage


class TrialForm(forms.Form):
    user = forms.CharField(label="As", help_text="A user's email or id. The turn runs on a copy of their data.")
    channel = forms.ChoiceField(
        choices=[
            (name, name) for name in (web.NAME, "telegram", "whatsapp") if name == web.NAME or pushing_channel(name)
        ]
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
