"""Questions about entries: which ones, their totals, and how one period compares with the last."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from django.db.models import Q

from accounts.errors import Invalid, NotFound
from accounts.models import User
from finance import accounts, categories, names, periods, totals
from finance.access import Access
from finance.inputs import EntryFilter
from finance.models import Book, Category
from finance.models.entries import EntryQuerySet
from finance.periods import DAY, Period
from finance.totals import Total

Measure = Literal["spending", "income"]
Grouping = Literal["category", "account", "merchant", "tag", "author"]

_FIRST_DAY = date(periods.YEARS[0], 1, 1)
_LABEL_COLUMNS = {"category": "category__name", "account": "account__name", "merchant": "words", "tag": "tags"}


@dataclass(frozen=True)
class Scope:
    """The entries that a filter means, apart from their dates."""

    entries: EntryQuerySet
    period: Period | None  # None is all time
    unit: str  # day, week, month, year, pay_cycle, range or all
    labels: dict[str, str]  # what the filter's names turned out to be

    def within(self, period: Period | None) -> EntryQuerySet:
        return self.entries.filter(date__range=(period.first, period.last)) if period else self.entries

    @property
    def selected(self) -> EntryQuerySet:
        return self.within(self.period)


def scope(access: Access, where: EntryFilter, *, default: Literal["month", "all"] = "all") -> Scope:
    book = access.book
    entries, labels = book.entries.live(), {}
    if where.type:
        entries = entries.filter(type=where.type)
    if where.category:
        category = categories.require(book, where.category)
        entries = entries.filter(category__in=categories.with_children(book, category.pk))
        labels["category"] = category.name
    if where.account:
        account = accounts.require(book, where.account, where.account_kind)
        entries = entries.filter(Q(account=account) | Q(to_account=account, type="TRANSFER"))
        labels["account"] = account.name
    elif where.account_kind:
        entries = entries.filter(account__kind=where.account_kind)
        labels["account_kind"] = where.account_kind
    if where.merchant:
        entries = entries.filter(words__contains=names.words(where.merchant).rstrip() or "\n")
        labels["merchant"] = where.merchant
    if where.tag:
        labels["tag"] = names.tag(where.tag, field="tag")
        # The first condition lets the index of tagged entries serve it.
        entries = entries.filter(tags__gt="", tags__contains=f" {labels['tag']} ")
    if where.author:
        author = _member(access, where.author)
        entries, labels["author"] = entries.filter(author=author), member_name(author)
    period, unit = _period(access, where, "all" if where.tag else default)  # a tag's total spans months
    return Scope(entries, period, unit, labels)


def total(book: Book, entries: EntryQuerySet, measure: Measure) -> Total:
    return (totals.income if measure == "income" else totals.spending)(book, entries)


def grouped(book: Book, entries: EntryQuerySet, measure: Measure, by: Grouping) -> list[tuple[str, Total]]:
    """Each label's total, largest first. An entry with two tags counts under both."""
    sums = totals.income_by if measure == "income" else totals.spending_by
    parts = defaultdict(list)
    for (value,), part in sums(book, entries, _LABEL_COLUMNS.get(by, "author")).items():
        for label in _labels(by, value):
            parts[label].append(part)
    groups = [(label, totals.add_up(book, each)) for label, each in parts.items()]
    return sorted((group for group in groups if group[1].amount.minor or group[1].unconverted), key=_largest_first)


def period_before(book: Book, found: Scope) -> Period:
    if not found.period or found.period.first == _FIRST_DAY:
        raise Invalid("A comparison needs a period with a start.", field="period")
    first, last = found.period.first, found.period.last
    if found.unit == "range":
        return Period(first - (last - first) - DAY, first - DAY)
    return periods.containing(book, found.unit, first - DAY)


def tags_in_use(book: Book) -> list[str]:
    used = book.entries.live().filter(tags__gt="").values_list("tags", flat=True).distinct()
    return sorted({tag for tags in used for tag in tags.split()})


def uncategorised(book: Book) -> tuple[Category, int]:
    """Where unknown spending goes, and how many entries are there."""
    other = categories.fallback(book, income=False)
    return other, book.entries.live().filter(category=other).count()


def members(book: Book) -> list[User]:
    return list(User.objects.filter(membership__book=book).order_by("pk"))


def member_name(user: User) -> str:
    return user.get_short_name() or user.email


def _period(access: Access, where: EntryFilter, default: str) -> tuple[Period | None, str]:
    has_dates = bool(where.date_from or where.date_to)
    if bool(where.period) + bool(where.month) + has_dates > 1:
        raise Invalid("Give one of period, month, or date_from and date_to.", field="period")
    if where.month:
        return periods.month_of(where.month), "month"
    if has_dates:
        first = where.date_from or _FIRST_DAY
        last = where.date_to or max(access.today, first)
        if last < first:
            raise Invalid("date_to is before date_from.", field="date_to")
        return Period(first, last), "day" if first == last else "range"
    name = {"today": "day", "yesterday": "last_day"}.get(where.period or "", where.period or default)
    if name == "all":
        return None, name
    unit = name.removeprefix("last_")
    current = periods.containing(access.book, unit, access.today)
    return current if unit == name else periods.containing(access.book, unit, current.first - DAY), unit


def _member(access: Access, name: str) -> User:
    known = {
        names.fold(each): user for user in members(access.book) for each in (user.email, user.full_name, user.nickname)
    }
    if member := access.user if name == "me" else names.match_near(name, known):
        return member
    raise NotFound("This book has no such member.", field="author", what="member", name=name)


def _labels(by: Grouping, value: Any) -> list[str]:
    if by == "tag":
        return list(value.split())
    if by == "author":
        return [member_name(author) if (author := User.objects.filter(pk=value).first()) else ""]
    return [value.strip()]


def _largest_first(group: tuple[str, Total]) -> tuple[int, str]:
    return -group[1].amount.minor, group[0]
