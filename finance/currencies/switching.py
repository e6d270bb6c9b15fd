"""Changing a book's currency converts its figures. It never only relabels them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _

from accounts.errors import Invalid
from accounts.models import User
from finance import journal
from finance.access import Access
from finance.currencies import rates, valuation
from finance.inputs import NewCurrency, StatedRate
from finance.models import Book, ChangeKind, Goal, GoalAddition, StatedBalance
from finance.money import Money, currency_code, plan_amount


@transaction.atomic
def switch(access: Access, given: NewCurrency) -> Decimal:
    """Entries keep their amounts and get new values; plans and balances convert at today's rate, which it gives."""
    book, currency = access.book, currency_code(given.currency)
    old = Book.objects.select_for_update().get(pk=book.pk).currency
    if currency == old:
        raise Invalid("That is already the book's currency.", field="currency")
    found = rates.rate_on(book, currency, old, access.today)
    rate = given.rate or (found.rate if found else None)
    if not rate:
        raise Invalid(
            _("No rate is known. Say how many %(old)s one %(new)s costs.") % {"old": old, "new": currency},
            field="rate",
            reason="no_rate",
        )
    # Kept as the book's own, so that every old entry has a rate until its own day's is fetched.
    valuation.state_rate(access, StatedRate.model_construct(currency=currency, rate=rate, date_iso=None))

    _cross_own_rates(access, currency, rate)

    for rows, columns in _figures(book):
        for row in rows:
            for column in columns:
                converted = Money(getattr(row, column), old).converted(1 / rate, currency)
                setattr(row, column, plan_amount(converted.minor, currency, field="rate", signed=True, zero=True))
            row.save(update_fields=columns)
    book.currency = currency
    book.save(update_fields=["currency"])
    User.objects.filter(membership__book=book).update(currency=currency)
    valuation.revalue(book)
    # Earlier changes hold figures in the old currency, so none of them can be undone.
    # A goal's creation holds none, and is kept because it says when the saving began.
    book.plan_changes.exclude(model=Goal._meta.label, kind=ChangeKind.CREATED).update(model="")
    journal.log_barrier(access)
    return rate


def _cross_own_rates(access: Access, currency: str, rate: Decimal) -> None:
    """Give every third currency a rate to the new one, through the old, so that nothing loses its value."""
    book = access.book
    pairs = book.own_rates.live().values_list("base", "quote", "date")
    wanted = {(each, day) for base, quote, day in pairs for each in (base, quote)}
    # One day serves for a currency that had only daily rates, until its days are fetched again.
    wanted |= set(book.entries.filter(value_minor__isnull=False).values_list("currency").annotate(Max("date")))
    for third, day in sorted(wanted):
        if third not in (currency, book.currency) and (found := rates.rate_on(book, third, book.currency, day)):
            crossed = {"rate": f"{found.rate / rate:.18g}"}
            book.own_rates.get_or_create(base=third, quote=currency, date=day, removed_at=None, defaults=crossed)


def _figures(book: Book) -> Iterator[tuple[QuerySet[Any], list[str]]]:
    """Every column that is in the book's currency."""
    yield book.accounts.all(), ["minimum_payment_minor"]
    yield StatedBalance.objects.filter(account__book=book), ["balance_minor"]
    yield book.budgets.all(), ["amount_minor", "carried_minor"]
    yield book.goals.all(), ["target_minor"]
    yield GoalAddition.objects.filter(goal__book=book), ["amount_minor"]
    yield book.instalment_plans.all(), ["amount_minor"]
