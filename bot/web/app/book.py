"""The page of who shares a book, and how it counts."""

from babel.dates import get_day_names
from django.http import HttpResponse

from bot.web.app.shell import Visit, page
from finance import queries, sharing, totals
from finance.periods import month_of


@page
def book_page(visit: Visit) -> HttpResponse:
    book = visit.book
    members = queries.members(book)
    spent = totals.spending_by(book, totals.in_period(book, month_of(visit.access.today)), "author")
    context = {
        "members": [(member, queries.member_name(member), spent.get((member.pk,), 0)) for member in members],
        "can_leave": sharing.can_leave(visit.user, book),
        "has_invitations": sharing.open_invitations(book).exists(),
        "is_owner": sharing.owner_id(book) == visit.user.pk,
        "weekdays": dict(sorted(get_day_names(locale=visit.user.locale.replace("-", "_")).items())),
    }
    return visit.render("web/book.html", context)
