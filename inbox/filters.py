"""Which sessions are listed, and in what order. The inbox and /admin/chats take the same parameters."""

import json
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.db import connection
from django.db.models import F, Q, QuerySet, TextField
from django.db.models.functions import Cast

from accounts.errors import Invalid
from inbox import search, signs
from inbox.models import ChatSession, Sentiment, SessionStatus
from inbox.staff import CHANNELS_WITHOUT_PHONES, Viewer

ANY_STATUS = "all"
# Each ends in a column that no two sessions share, so that a page can start where the last one ended.
ORDERS = {"trouble": ("trouble", "last_message_at", "alias"), "newest": ("last_message_at", "alias")}


class Moment(forms.DateTimeField):
    """A date or a timestamp. As the end of a range, a date stands for its last instant."""

    widget = forms.DateInput(attrs={"type": "date"})
    default_error_messages = {"invalid": "Give a date as YYYY-MM-DD, or an ISO 8601 timestamp."}

    def __init__(self, *, ends: bool = False, **options: Any) -> None:
        super().__init__(required=False, **options)
        self._ends = ends

    def to_python(self, value: Any) -> datetime | None:
        # In an address that nobody encoded, the plus of a time zone arrives as a space.
        text = str(value or "").strip()
        moment: datetime | None = super().to_python(text.replace(" ", "+") if "T" in text else text)
        if moment and not 1 < moment.year < 9999:
            raise forms.ValidationError(self.error_messages["invalid"])
        return moment + timedelta(days=1, microseconds=-1) if moment and self._ends and ":" not in text else moment


class Parameters(forms.Form):
    def checked(self) -> dict[str, Any]:
        for field, errors in self.errors.items():
            raise Invalid(f"{field}: {errors[0]}", field=field)
        return self.cleaned_data


class SessionFilter(Parameters):
    q = forms.CharField(required=False, max_length=200, help_text="Words of one message.")
    status = forms.ChoiceField(required=False, choices=[*SessionStatus.choices, (ANY_STATUS, "All")])
    channel = forms.CharField(required=False, max_length=20)
    tag = forms.CharField(required=False, max_length=40)
    user_identifier = forms.CharField(required=False, max_length=254, help_text="Any part of it.")
    sentiment = forms.ChoiceField(required=False, choices=[("", "Any"), *Sentiment.choices])
    topic = forms.CharField(required=False, max_length=20)
    date_from = Moment(help_text="Of the last message, in UTC.")
    date_to = Moment(ends=True, help_text="Of the last message, in UTC.")
    order = forms.ChoiceField(required=False, choices=[("trouble", "Worst first"), ("newest", "Newest first")])

    @property
    def columns(self) -> tuple[str, ...]:
        return ORDERS[self.checked()["order"] or "trouble"]

    def apply(self, sessions: QuerySet[ChatSession], viewer: Viewer) -> QuerySet[ChatSession]:
        given = self.checked()
        lookups = {name: given[name] for name in ("channel", "sentiment", "topic")} | {
            "status": "" if given["status"] == ANY_STATUS else given["status"],
            "last_message_at__gte": given["date_from"],
            "last_message_at__lte": given["date_to"],
        }
        sessions = sessions.filter(**{lookup: value for lookup, value in lookups.items() if value})
        if given["tag"]:
            sessions = _tagged(sessions, given["tag"])
        if given["user_identifier"]:
            sessions = sessions.filter(_identified_by(given["user_identifier"], viewer))
        if words := given["q"]:
            # Matching the start of a word would let a hidden number be guessed one digit at a time.
            by_prefix = viewer.is_admin or words.split()[-1].isalpha()
            sessions = search.saying(sessions, viewer.sees(words), by_prefix=by_prefix)
        return sessions.order_by(*(f"-{column}" for column in self.columns))


def _tagged(sessions: QuerySet[ChatSession], tag: str) -> QuerySet[ChatSession]:
    if sign := signs.BY_TAG.get(tag):
        return sessions.alias(sign=F("signs").bitand(sign.value)).filter(sign__gt=0)
    # SQLite cannot look inside a JSON list, so both search its text, as each of them spells it.
    as_stored = json.dumps(tag, ensure_ascii=connection.vendor == "sqlite")
    return sessions.alias(tag_text=Cast("tags", TextField())).filter(tag_text__icontains=as_stored)


def _identified_by(part: str, viewer: Viewer) -> Q:
    if viewer.is_admin:
        return Q(user_identifier__icontains=part) | Q(pk=part)
    # For the same reason, what is masked matches only whole.
    unmasked = Q(channel__in=CHANNELS_WITHOUT_PHONES, session_id__icontains=part)
    return unmasked | Q(user_identifier__in=[part.lower(), part.lstrip("+")])


def number_in(parameters: Mapping[str, Any], name: str) -> int:
    """For a page, where anything but a whole number counts as 0."""
    text = parameters.get(name, "")
    return int(text) if text.isdecimal() and len(text) <= 18 else 0
