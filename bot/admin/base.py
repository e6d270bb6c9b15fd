"""What the bot's staff pages share."""

from typing import Any, TypeVar

from django.contrib import admin
from django.contrib.admin.utils import quote
from django.db import models
from django.http import HttpRequest
from django.urls import reverse

from accounts.models import User
from inbox.staff import viewer_of

_Row = TypeVar("_Row", bound=models.Model)


def transcript_url(session_id: str) -> str:
    return reverse("admin:inbox_chatsession_change", args=[quote(session_id)])


def staff_user(request: HttpRequest) -> User:
    return viewer_of(request).user


class AdminsOnly(admin.ModelAdmin[_Row]):
    """For superusers and the group `admin`: what is here reaches every user."""

    class Media:
        css = {"all": ["learning/learning.css"]}

    def has_module_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_authenticated and viewer_of(request).is_admin

    has_view_permission = has_add_permission = has_change_permission = has_delete_permission = has_module_permission
