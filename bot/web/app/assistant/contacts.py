"""The user's contacts."""

from django.http import HttpResponse

from bot.assistant import contacts
from bot.web.app.shell import Visit, page

_ON_A_PAGE = 50


@page
def contacts_page(visit: Visit) -> HttpResponse:
    query = visit.request.GET.get("q", "")[:200]
    found = visit.page_of(contacts.search(visit.user, query), _ON_A_PAGE)
    return visit.render("web/assistant/contacts.html", {"query": query, "page": found})
