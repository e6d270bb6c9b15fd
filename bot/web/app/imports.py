"""The page that imports statements and exports the book."""

from django.http import HttpResponse

from bot.web.app.shell import Visit, page
from finance.models import AccountKind
from finance.statements.reading.types import MAX_BYTES


@page
def imports_page(visit: Visit) -> HttpResponse:
    own = visit.book.accounts.live().exclude(kind=AccountKind.PERSON)
    return visit.render("web/imports.html", {"accounts": own, "limit": MAX_BYTES})
