"""Entries that repeat. A rule makes no entry until one of its dates is settled."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Invalid, NotFound
from finance import accounts, categories, journal, names, totals
from finance.access import Access
from finance.currencies import rates
from finance.inputs import NewRecurring, RecurringPatch
from finance.models import AccountKind, Book, Category, EntryType, Frequency, Recurring
from finance.money import Money, currency_code, minor_amount, round_minor
from finance.periods import DAY, next_on_day, on_day
from finance.planning import occurrences
from finance.totals import Total

_REMINDER_HOUR = 9
_TIMING = {"frequency", "day_of_month", "weekday", "starts_on"}


def in_force(book: Book) -> list[Recurring]:
    if "recurring" in book.known_empty:
        return []
    return list(book.recurring.live().select_related("category", "account", "to_account"))


def require(book: Book, description: str) -> Recurring:
    if rule := names.match_near(description, {rule.folded_name: rule for rule in in_force(book)}):
        return rule
    raise NotFound("This book has no such recurring entry.", field="description", what="recurring")


def set_recurring(access: Access, given: NewRecurring, suggested: Category | None = None) -> Recurring:
    """Create the rule, or change the one of exactly this description. A new one with no category takes `suggested`."""
    book = access.book
    if existing := book.recurring.live().filter(type=given.type, folded_name=names.fold(given.description)).first():
        return change(access, existing, given)
    if given.amount_minor is None:
        raise Invalid("A new recurring entry needs amount_minor.", field="amount_minor", reason="no_amount")
    rule = Recurring(book=book, author=access.user, type=given.type, currency=book.currency)
    rule.account = accounts.find_or_create(book)
    rule.frequency = Frequency.MONTHLY if given.weekday is None else Frequency.WEEKLY
    if given.type != EntryType.TRANSFER:
        rule.category = suggested or categories.fallback(book, income=given.type == EntryType.INCOME)
    for name, value in _columns(access, rule, given).items():
        setattr(rule, name, value)
    rule.next_reminder = _first_reminder(access, rule)
    return journal.create(access, rule)


def change(access: Access, rule: Recurring, patch: RecurringPatch) -> Recurring:
    journal.update(access, rule, **_columns(access, rule, patch))
    return journal.update(access, rule, next_reminder=_first_reminder(access, rule))


def per_month(book: Book, rules: Iterable[Recurring], type: EntryType, today: date) -> Total:
    """What the rules of one type that have not ended come to in an average month."""
    parts = []
    for rule in rules:
        if rule.type == type and (rule.ends_on or today) >= today:
            each = rates.in_book_currency(book, rule.amount, today) or rule.amount
            times = occurrences.TIMES_A_MONTH[rule.frequency]
            monthly = Money(round_minor(Decimal(each.minor * times.numerator) / times.denominator), each.currency)
            parts.append(
                Total(monthly) if each.currency == book.currency else Total(Money(0, book.currency), (monthly,))
            )
    return totals.add_up(book, parts)


def next_payday(book: Book, today: date) -> date | None:
    """From the book's payday, else its recurring salary, else its quincenas. Today counts."""
    if book.payday:
        return next_on_day(today, book.payday)
    salaries = (rule for rule in in_force(book) if rule.category and rule.category.key == "salary")
    if coming := [day for rule in salaries if (day := next(occurrences.starting(rule, today), None))]:
        return min(coming)
    return min(next_on_day(today, 15), on_day(today, 31)) if book.quincenas else None


def due_reminders(now: datetime) -> Iterator[tuple[Recurring, date]]:
    """Each rule whose date has come, from 09:00 in its author's zone. Call `reminded` once that is queued."""
    near = Recurring.objects.live().filter(next_reminder__lte=now.date() + DAY, author__is_active=True)
    for rule in near.filter(author__membership__book=F("book")).select_related("author"):
        local = rule.author.local_time(now)
        if rule.next_reminder and (rule.next_reminder, _REMINDER_HOUR) <= (local.date(), local.hour):
            yield rule, rule.next_reminder


def reminded(rule: Recurring, due_on: date) -> None:
    following = next(occurrences.starting(rule, due_on + DAY), None)
    Recurring.objects.filter(pk=rule.pk, next_reminder=due_on).update(next_reminder=following)


def _first_reminder(access: Access, rule: Recurring) -> date | None:
    # By the server's clock too: a rule in a message dated long ago must not record every month since.
    return next(occurrences.starting(rule, max(access.today, access.user.local_time(timezone.now()).date())), None)


def _columns(access: Access, rule: Recurring, patch: RecurringPatch) -> dict[str, Any]:
    book = access.book
    columns = {name: value for name, value in patch.changes().items() if name in ("auto_record", "ends_on")}
    if patch.description:
        columns["name"] = names.clean(patch.description, field="description")
    if patch.amount_minor is not None:
        currency = currency_code(patch.currency or rule.currency)
        minor_amount(patch.amount_minor, currency)
        columns |= {"amount_minor": patch.amount_minor, "currency": currency}
    elif patch.currency:
        raise Invalid("A new currency needs its amount.", field="amount_minor")
    if patch.category and rule.type != EntryType.TRANSFER:
        columns["category"] = categories.lenient(book, patch.category, income=rule.type == EntryType.INCOME)
    if not rule.pk or _TIMING & patch.changes().keys():
        columns |= _timing(access.today, rule, patch)
    if (ends_on := columns.get("ends_on")) and ends_on < columns.get("starts_on", rule.starts_on):
        raise Invalid(_("It would end before it starts."), field="ends_on")
    return columns | _accounts(book, rule, patch)


def _accounts(book: Book, rule: Recurring, patch: RecurringPatch) -> dict[str, Any]:
    source, target = rule.account, rule.to_account
    if patch.account or patch.account_kind:
        source = accounts.find_or_create(book, patch.account, patch.account_kind)
    if patch.to_account or patch.to_account_kind:
        target = accounts.find_or_create(book, patch.to_account, patch.to_account_kind)
    pays_a_debt = rule.type == EntryType.EXPENSE and target and target.kind in AccountKind.owed()
    if source == target or (not pays_a_debt and bool(target) != (rule.type == EntryType.TRANSFER)):
        raise Invalid(
            _("A transfer, or a payment to a debt, goes to another account; nothing else does."), field="to_account"
        )
    return {"account": source, "to_account": target}


def _timing(today: date, rule: Recurring, patch: RecurringPatch) -> dict[str, Any]:
    frequency = patch.frequency or rule.frequency
    starts_on = patch.starts_on or _default_start(today, rule, patch)
    if patch.weekday is not None:
        starts_on += DAY * ((patch.weekday - starts_on.weekday()) % 7)
    day = patch.day_of_month or (rule.day_of_month if rule.pk and not patch.starts_on else starts_on.day)
    if frequency == Frequency.MONTHLY and not (rule.pk or patch.day_of_month or patch.starts_on):
        starts_on += DAY  # today is only a guess at its day, and no reason to ask about it at once
    elif frequency == Frequency.YEARLY:
        starts_on = on_day(starts_on, day)
    return {"frequency": frequency, "day_of_month": day, "starts_on": starts_on}


def _default_start(today: date, rule: Recurring, patch: RecurringPatch) -> date:
    """A rule whose day moves keeps its month of the year, and does not fall due twice in one month."""
    if not rule.pk or patch.frequency not in (None, rule.frequency) or patch.weekday is not None:
        return today
    if rule.frequency != Frequency.MONTHLY or patch.day_of_month in (None, rule.day_of_month):
        return rule.starts_on
    is_paid = rule.entries.live().filter(due_on__gte=today.replace(day=1)).exists()
    return on_day(today, 1, 1) if is_paid else today
