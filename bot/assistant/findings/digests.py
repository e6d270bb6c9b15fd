"""The week and the month that have just ended."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from bot.assistant.findings.finding import Finding, Keenness
from finance import periods, totals
from finance.access import Access
from finance.api.shapes import total_data
from finance.periods import DAY

_STILL_NEWS_DAYS = 7
_HOLDS_DAYS = 2 * _STILL_NEWS_DAYS
_CATEGORIES_SHOWN = 3


def find(access: Access, keenness: Keenness, told: Collection[str]) -> Iterator[Finding]:
    book = access.book
    for unit in ("month", "week") if keenness.weekly_digest else ("month",):
        ended = periods.containing(book, unit, periods.containing(book, unit, access.today).first - DAY)
        digest = Finding(f"{unit}_digest", str(ended.first), {}, _HOLDS_DAYS)
        if digest.key in told or (access.today - ended.last).days > _STILL_NEWS_DAYS:
            continue
        entries = totals.in_period(book, ended)
        if not (by_category := totals.spending_by(book, entries, "category__name")):
            continue
        before = totals.spending_in(book, periods.containing(book, unit, ended.first - DAY))
        largest = sorted(by_category.items(), key=lambda each: -each[1].amount.minor)[:_CATEGORIES_SHOWN]
        data = {
            "date_from": ended.first.isoformat(),
            "spent": total_data(totals.add_up(book, by_category.values())),
            "before_minor": before.amount.minor,
            "income": total_data(totals.income(book, entries)),
            "largest": {name: total.amount.minor for (name,), total in largest if total.amount.minor > 0},
        }
        yield replace(digest, data=data)
