"""A user's web searches, of which the latest are kept."""

from typing import Annotated, Literal
from uuid import uuid5

from django.db import transaction
from django.utils.translation import gettext as _
from pydantic import StringConstraints, field_validator

from accounts.errors import Invalid, NotFound
from accounts.models import User
from bot.assistant import brave
from bot.assistant.fields import also_named
from bot.assistant.models import Search
from finance.access import Access
from finance.fields import Arguments

KEPT = 100
QUERY_NAMES = ("query", "q")

_FRESHNESS = {"day": "pd", "week": "pw", "month": "pm", "year": "py"}


class NewSearch(Arguments):
    query: Annotated[str, also_named(*QUERY_NAMES, description="At most 50 words.")]
    limit: Annotated[int, also_named("limit", "count", "max_results", ge=1, le=brave.MOST_RESULTS)] = 5
    freshness: Literal["day", "week", "month", "year"] | None = None
    country: Annotated[str, StringConstraints(pattern=r"^[A-Za-z]{2,3}$", to_upper=True)] | None = None

    @field_validator("freshness", mode="before")
    @classmethod
    def _also_by_its_code(cls, value: object) -> object:
        return next((name for name, code in _FRESHNESS.items() if code == value), value)


def run(access: Access, given: NewSearch) -> Search:
    """Call it outside any transaction. A read-only caller's search is not kept."""
    user, query = access.user, _checked(given.query)
    key = uuid5(access.actor.batch, given.model_dump_json())
    if earlier := user.searches.filter(request_key=key).first():
        return earlier
    language, _hyphen, country = user.locale.partition("-")
    freshness = given.freshness and _FRESHNESS[given.freshness]
    found = brave.search(
        query, language=language, country=given.country or country, count=given.limit, freshness=freshness
    )
    search = Search(user=user, query=query, results=found, request_key=key)
    if not access.actor.read_only:
        with transaction.atomic():
            search.save()
            user.searches.filter(pk__in=list(user.searches.values_list("pk", flat=True)[KEPT:])).delete()
    return search


def get(user: User, search_id: int) -> Search:
    if found := user.searches.filter(pk=search_id).first():
        return found
    raise NotFound(_("You have no such search."), field="id")


def _checked(query: str) -> str:
    words = query.split()
    if not words:
        raise Invalid(_("Say what to search for."), field="query", reason="no_query")
    if len(words) > brave.MOST_WORDS or len(" ".join(words)) > brave.LONGEST_QUERY:
        raise Invalid(_("A search can have at most 400 characters and 50 words."), field="query", reason="long_query")
    return " ".join(words)
