"""Matches a statement's rows to what a book has planned: its instalments and its recurring entries."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from django.utils.functional import cached_property

from finance import accounts, categories
from finance.currencies import rates
from finance.models import Account, AccountKind, Book, Entry, EntryType, ImportedRow, Recurring
from finance.periods import Period
from finance.planning import instalments, occurrences, recurring, settling
from finance.planning.instalments import Instalment
from finance.statements import merchants
from finance.statements.merchants import Nature
from finance.statements.staging import Staged

_BILLING = timedelta(days=62)  # an instalment is listed up to two cycles before it is due
_ROUNDING = 1  # in minor units: banks differ on which instalment takes the remainder
_UNNAMED_WINDOW = timedelta(days=4)


@dataclass(frozen=True)
class Due:
    rule: Recurring
    day: date
    entry: Entry | None = None  # that settled it already
    changes: dict[str, Any] = field(default_factory=dict)


class Schedules:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._taken_dates: set[tuple[int, date]] = set()

    @property
    def are_empty(self) -> bool:
        return not (self._by_amount or self._rules)

    def instalment(self, row: Staged, account: Account) -> str:
        """Names the instalment that the row bills, if its purchase or its plan is in the book."""
        if row.minor > 0 or row.currency != self._book.currency or not self._by_amount:
            return ""
        near = (each for off in range(-_ROUNDING, _ROUNDING + 1) for each in self._by_amount.get(off - row.minor, ()))
        fitting = [each for each in near if _name(each) not in self._billed and _bills(row, account, each)]
        if not fitting:
            return ""
        self._billed.add(name := _name(min(fitting, key=lambda each: each.due_on)))
        return name

    def due(self, row: Staged, account: Account) -> Due | None:
        """The date of a recurring entry that the row pays."""
        for rule, named in self._rules:
            if not (window := self._window(rule, named, row, account)):
                continue
            for day in occurrences.within(rule, Period(row.date - window, row.date + window)):
                if (rule.pk, day) not in self._taken_dates and (due := _settlement(rule, day, row, account)):
                    self._taken_dates.add((rule.pk, day))
                    return due
        return None

    @cached_property
    def _by_amount(self) -> dict[int, list[Instalment]]:
        """Under its own amount and under the full price, which some cards repeat each month."""
        found = defaultdict(list)
        for each in instalments.schedule(self._book):
            found[each.amount_minor].append(each)
            if isinstance(each.source, Entry):
                found[each.source.value_minor or 0].append(each)
        return found

    @cached_property
    def _billed(self) -> set[str]:
        rows = ImportedRow.objects.filter(instalment__gt="", account__book=self._book)
        return set(rows.values_list("instalment", flat=True))

    @cached_property
    def _rules(self) -> list[tuple[Recurring, set[str]]]:
        return [(rule, merchants.keywords(rule.name)) for rule in recurring.in_force(self._book)]

    def _window(self, rule: Recurring, named: set[str], row: Staged, account: Account) -> timedelta | None:
        """How far from its date this row could be a payment of the rule. Its name allows more than its amount alone."""
        if (rule.type == EntryType.INCOME) != (row.minor > 0) or row.nature in (Nature.REFUND, Nature.CASH):
            return None
        if rule.account not in (account, self._book.default_account) or rule.to_account == account:
            return None
        if row.nature == Nature.CARD_PAYMENT and not rule.to_account:
            return None
        is_filed = bool(rule.category and row.category_id and not categories.is_fallback(rule.category.key))
        is_filed_apart = is_filed and rule.category_id != row.category_id
        is_salary = is_filed and not is_filed_apart and bool(rule.category and rule.category.key == "salary")
        said = merchants.keywords(row.text)
        if is_salary or (named and (named <= said or (named & said and not is_filed_apart))):
            planned = (
                rule.amount
                if rule.currency == row.currency
                else rates.in_book_currency(self._book, rule.amount, row.date)
            )
            is_near = planned and planned.minor <= 2 * abs(row.minor) <= 4 * planned.minor
            return settling.window(rule) if is_near else None
        return min(_UNNAMED_WINDOW, settling.window(rule)) if rule.amount == row.size and not is_filed_apart else None


def _settlement(rule: Recurring, day: date, row: Staged, account: Account) -> Due | None:
    entry = rule.entries.live().filter(due_on=day).first()
    if not entry:
        return Due(rule, day)
    if entry.imported_rows.exists():
        return None
    # One that Tally recorded, or that was only confirmed, has the planned amount. The bank knows the real one.
    if entry.source == settling.AUTOMATIC or entry.amount == rule.amount:
        return Due(rule, day, entry, {"amount": row.size, "date": row.date, "account": account})
    return Due(rule, day, entry) if entry.amount == row.size else None


def _bills(row: Staged, account: Account, instalment: Instalment) -> bool:
    card, source = instalment.account, instalment.source
    if card != account and not (accounts.is_generic(card.name) and account.kind == AccountKind.CARD):
        return False
    is_named = not merchants.keywords(instalment.description).isdisjoint(merchants.keywords(row.text))
    is_due_soon = row.date - _BILLING / 6 <= instalment.due_on <= row.date + _BILLING
    if not row.instalment:
        return (
            is_due_soon
            and abs(instalment.amount_minor + row.minor) <= _ROUNDING
            and (is_named or "cuota" in row.text.lower())
        )
    number, count = row.instalment
    if isinstance(source, Entry):  # the row may carry the purchase's date, or the bill's
        is_timely = is_due_soon or abs(source.date - row.date) <= _UNNAMED_WINDOW
        return (instalment.number, instalment.count) == (number, count) and is_timely
    return instalment.count - instalment.number == count - number  # a plan counts only those that were left


def _name(instalment: Instalment) -> str:
    return f"{instalment.source._meta.model_name}:{instalment.source.pk}:{instalment.number}"
