"""What every signed-in page shares: who is asking, their language, the menu and the chat."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from importlib import resources
from typing import Any, Concatenate
from urllib.parse import urlencode

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone, translation
from django.utils.functional import cached_property
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from accounts.api.authentication import browser_user
from accounts.models import User
from bot.replies import Voice
from bot.web.app import menu
from finance import books
from finance.access import Access, Actor
from finance.models import Book

_SUGGESTIONS = ("register_transaction", "ask_balance")
# What app.js imports. Named in the page, they are fetched together, and not one round trip after another.
_MODULES = [
    *(f"web/{name}.js" for name in ("amounts", "api", "dom", "forms", "notices", "redraw")),
    *(f"web/chat/{each.name}" for each in (resources.files("bot") / "static/web/chat").iterdir()),
]


@dataclass
class Visit:
    """A signed-in user at a page."""

    request: HttpRequest
    user: User

    @cached_property
    def access(self) -> Access:
        book = books.book_of(self.user)
        prefetch_related_objects([book], "categories__parent", "accounts")
        return Access(Actor(self.user, source="web"), book, timezone.now())

    @property
    def book(self) -> Book:
        return self.access.book

    @cached_property
    def voice(self) -> Voice:
        return Voice(self.user.locale, self.access.today, self.book.currency)

    def page_of(self, rows: Any, size: int) -> "Page[Any]":
        """The one that `?page=` asks for."""
        return Paginator(rows, size).get_page(self.request.GET.get("page"))

    def render(self, template: str, context: dict[str, Any] | None = None, status: int = 200) -> HttpResponse:
        shell = {
            "person": self.user,
            "book": self.book,
            "today": self.access.today,
            "voice": self.voice,
            "menu": menu.MENU,
            "tabs": menu.tabs_beside(self.request.path, self.user),
            "modules": _MODULES,
            "suggestions": [self.voice.say(f"example.{tool}") for tool in _SUGGESTIONS],
            "upload_limit": settings.MAX_UPLOAD_BYTES,
        }
        return render(self.request, template, shell | (context or {}), status=status)


def page(
    view: Callable[Concatenate[Visit, ...], HttpResponse],
) -> Callable[Concatenate[HttpRequest, ...], HttpResponse]:
    """Makes a view of a function that takes a Visit. It runs in the user's language and time zone."""

    @require_safe
    @never_cache
    @ensure_csrf_cookie
    @wraps(view)
    def signed_in(request: HttpRequest, /, **arguments: Any) -> HttpResponse:
        if not (user := browser_user(request)):
            wanted = urlencode({"next": request.get_full_path()})
            return redirect("/signin" if request.path == "/" else f"/signin?{wanted}")
        with translation.override(user.locale[:2]), timezone.override(user.timezone):
            return view(Visit(request, user), **arguments)

    return signed_in
