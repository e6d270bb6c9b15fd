"""The pages of entries: the list, one of them, and what has been done to them."""

from typing import Any

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from accounts.errors import Invalid, NotFound
from accounts.text import make_storable
from bot.pipeline.files.uploads import receipts_of
from bot.web.app.changes import Describer
from bot.web.app.shell import Visit, page
from finance import activity, ledger, queries, searching, undo
from finance.fields import validate
from finance.inputs import EntryFilter

_A_PAGE = 50
_LONGEST_SEARCH = 100


@page
def entries_page(visit: Visit) -> HttpResponse:
    book, query = visit.book, visit.request.GET
    given = {name: make_storable(value) for name in EntryFilter.model_fields if (value := query.get(name))}
    search, refusal = make_storable(query.get("q", ""))[:_LONGEST_SEARCH], ""
    try:
        scope = queries.scope(visit.access, validate(EntryFilter, given, visit.user))
    except (Invalid, NotFound):
        scope = queries.Scope(book.entries.live().none(), None, "all", {})
        refusal = _("One of these filters names something that your book does not have, or dates that do not fit.")
    found = searching.matching(visit.access, scope.selected, search)
    newest_first = found.with_names().select_related("author", "category__parent").order_by("-date", "-pk")
    shown = visit.page_of(newest_first, _A_PAGE)
    rows, members = list(shown), queries.members(book)
    context = {
        "filters": given,
        "scope": scope,
        "search": search,
        "refusal": refusal,
        "page": shown,
        "rows": rows,
        "receipts": receipts_of(visit.user, rows),
        "spent": queries.total(book, found, "spending"),
        "earned": queries.total(book, found, "income"),
        "uncategorised": queries.uncategorised(book),
        "tags": {tag: f"#{tag}" for tag in queries.tags_in_use(book)},
        "authors": {member.email: queries.member_name(member) for member in members} if len(members) > 1 else {},
    }
    return visit.render("web/entries.html", context)


@page
def entry_page(visit: Visit, id: int) -> HttpResponse:
    try:
        found = ledger.access_entry(visit.book, id)
    except NotFound as error:
        raise Http404 from error
    # What came along from a shared book has a past among that book's accounts and people.
    changes = found.changes.filter(created_at__gte=found.moved_at) if found.moved_at else found.changes.all()
    latest = list(changes.select_related("user").order_by("-pk")[:_A_PAGE])
    standing, describer = undo.standing_batches(visit.access, [each.batch for each in latest[:1]]), Describer(visit)
    context: dict[str, Any] = {
        "entry": found,
        "receipt": receipts_of(visit.user, [found]).get(found.pk),
        "changes": [(each, describer.differences(each), each.batch in standing) for each in latest],
    }
    return visit.render("web/entry.html", context)


@page
def history_page(visit: Visit) -> HttpResponse:
    describer = Describer(visit)
    batches = [(each, describer.differences(each.last)) for each in activity.recent(visit.access, _A_PAGE)]
    return visit.render("web/history.html", {"batches": batches})
