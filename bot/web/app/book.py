"""The pages that arrange a book: how it files things, who shares it, and the ways into it."""

from babel.dates import get_day_names
from django.http import HttpResponse

from bot.channels import channel_titles
from bot.web.account.links import link_status
from bot.web.app.shell import Visit, page
from finance import categories, queries, rules, sharing, totals
from finance.models import AccountKind, CategoryType
from finance.periods import month_of
from finance.statements.reading.types import MAX_BYTES


@page
def rules_page(visit: Visit) -> HttpResponse:
    in_use = sorted(categories.in_use(visit.book), key=lambda category: category.folded_name)
    families = [(top, [each for each in in_use if each.parent_id == top.pk]) for top in in_use if not top.parent_id]
    by_type = {type: [family for family in families if family[0].type == type] for type in CategoryType.values}
    context = {"groups": [group for group in by_type.items() if group[1]], "rules": rules.in_force(visit.book)}
    return visit.render("web/rules.html", context)


@page
def book_page(visit: Visit) -> HttpResponse:
    book = visit.book
    members = queries.members(book)
    spent = totals.spending_by(book, totals.in_period(book, month_of(visit.access.today)), "author")
    context = {
        "members": [(member, queries.member_name(member), spent.get((member.pk,), 0)) for member in members],
        "can_leave": sharing.can_leave(visit.user, book),
        "is_owner": sharing.owner_id(book) == visit.user.pk,
        "weekdays": dict(sorted(get_day_names(locale=visit.user.locale.replace("-", "_")).items())),
    }
    return visit.render("web/book.html", context)


@page
def imports_page(visit: Visit) -> HttpResponse:
    own = visit.book.accounts.live().exclude(kind=AccountKind.PERSON)
    return visit.render("web/imports.html", {"accounts": own, "limit": MAX_BYTES})


@page
def chats_page(visit: Visit) -> HttpResponse:
    status, titles = link_status(visit.user), channel_titles()
    context = {
        "linked": [(titles.get(chat.channel, chat.channel), chat) for chat in status.channels],
        "available": [(name, titles[name]) for name in status.available],
    }
    return visit.render("web/chats.html", context)
