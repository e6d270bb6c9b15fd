"""The inbox's action that exports the selected chats."""

from collections.abc import AsyncIterator, Iterator
from itertools import islice
from typing import Any

from asgiref.sync import sync_to_async
from django import forms
from django.contrib import admin
from django.core.handlers.asgi import ASGIRequest
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.template.response import TemplateResponse
from django.utils.http import content_disposition_header

from accounts.connections import release_connection
from bot.learning.exporting import training_setting
from inbox import exports
from inbox.models import ChatSession
from inbox.staff import viewer_of

_PIECES_AT_A_TIME = 50
_SELECTION = ("action", "select_across", "_selected_action")


class ExportForm(forms.Form):
    format = forms.ChoiceField(choices={name: each.label for name, each in exports.FORMATS.items()})
    dialect = forms.ChoiceField(
        label="SFT and DPO for", choices={"trl": "TRL", "openai": "OpenAI"}, initial="trl", required=False
    )
    keep_details = forms.BooleanField(
        label="Keep personal details",
        required=False,
        help_text="Otherwise names, phones, emails, ids, and card and account numbers are replaced.",
    )


@admin.action(description="Export…", permissions=["view"])
def export_chats(model_admin: Any, request: HttpRequest, sessions: QuerySet[ChatSession]) -> HttpResponseBase:
    form = ExportForm(request.POST if "format" in request.POST else None)
    if not form.is_valid():
        context = {
            "title": "Export chats",
            "opts": model_admin.opts,
            "form": form,
            "count": sessions.count(),
            "trainable": exports.sessions_in("kto", sessions).count(),
            "selection": [(name, value) for name in _SELECTION for value in request.POST.getlist(name)],
        }
        return TemplateResponse(
            request, "admin/bot/export.html", model_admin.admin_site.each_context(request) | context
        )
    name, redacted = form.cleaned_data["format"], not form.cleaned_data["keep_details"]
    read = exports.sessions_in(name, sessions).only("user")
    viewer_of(request).log_reading(read, "export" if redacted else "unredacted export")
    setting = training_setting(for_openai=form.cleaned_data["dialect"] == "openai" and name != "kto")
    pieces = exports.export(sessions, name, redacted=redacted, setting=setting)
    format = exports.FORMATS[name]
    return StreamingHttpResponse(
        _streamed(pieces) if isinstance(request, ASGIRequest) else pieces,
        content_type=f"{format.media_type}; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, format.file_name)},
    )


async def _streamed(pieces: Iterator[str]) -> AsyncIterator[str]:
    """Under ASGI, a plain iterator would be read whole before a byte was sent."""

    def more() -> str:
        text = "".join(islice(pieces, _PIECES_AT_A_TIME))
        release_connection()
        return text

    while text := await sync_to_async(more)():
        yield text
