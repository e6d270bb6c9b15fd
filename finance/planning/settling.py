"""Which of a recurring entry's dates have been paid."""

from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.errors import Conflict, NotFound
from finance import categories, journal, ledger, names
from finance.access import Access, Actor
from finance.currencies import rates
from finance.ledger import Draft
from finance.models import Book, ChangeKind, Entry, EntryChange, EntryType, Recurring
from finance.periods import Period
from finance.planning import occurrences, payments, recurring

AUTOMATIC = "recurring"  # the source of an entry that Tally recorded by itself

_WINDOW_DAYS = 10  # how early or late a payment still settles its date
_FURTHEST_NEXT_DATE = timedelta(days=2 * 366)  # a yearly one that was paid early
_SHORTEST_WORD = 3
_FILLER = {"del", "las", "los", "the", "for", "bill", "cuenta", "pago", "recibo", "payment", "plan"}


def window(rule: Recurring) -> timedelta:
    """Never so wide that one payment is near two of its dates."""
    return timedelta(days=min(_WINDOW_DAYS, int(14 / occurrences.TIMES_A_MONTH[rule.frequency])))


def open_dates(rule: Recurring, period: Period) -> list[date]:
    """Its dates in the period that were neither paid nor skipped."""
    paid = set(rule.entries.live().filter(due_on__range=(period.first, period.last)).values_list("due_on", flat=True))
    return [day for day in occurrences.within(rule, period) if day not in paid and str(day) not in rule.skipped]


def next_open_date(rule: Recurring, today: date) -> date | None:
    """One that is a few days late still counts."""
    return next(iter(open_dates(rule, Period(today - window(rule), today + _FURTHEST_NEXT_DATE))), None)


def settled_by(access: Access, draft: Draft) -> tuple[Draft, tuple[Recurring, date] | None]:
    """The date that a typed entry settles. One that Tally had recorded by itself gives way to it."""
    for rule in recurring.in_force(access.book):
        if not _is_payment_of(access.book, rule, draft):
            continue
        for due_on in occurrences.within(rule, Period(draft.date - window(rule), draft.date + window(rule))):
            earlier = _lock(rule).entries.live().filter(due_on=due_on).first()
            if earlier and earlier.source != AUTOMATIC:
                continue
            if earlier:
                ledger.delete(access.book, access.actor, earlier.pk)
            return _completed(draft, rule), (rule, due_on)
    return draft, None


def replaced_another(entry: Entry, actor: Actor) -> bool:
    """Whether this new entry took the place of one that Tally had recorded by itself."""
    if not entry.recurring_id:
        return False
    given_way = EntryChange.objects.filter(batch=actor.batch, kind=ChangeKind.DELETED, entry__source=AUTOMATIC)
    return given_way.filter(entry__recurring=entry.recurring_id).exists()


@transaction.atomic
def settle(access: Access, rule: Recurring, due_on: date | None, *, paid: bool) -> tuple[date, Entry | None]:
    """Record one of its dates as paid, or skip it. By default, the oldest that is open."""
    rule = _lock(rule)
    span = Period(due_on, due_on) if due_on else Period(access.today - 3 * window(rule), access.today + window(rule))
    if not occurrences.within(rule, span):
        raise NotFound(_("It does not fall due then."), field="due_on", what="due_date")
    if not (still_open := open_dates(rule, span)):
        raise Conflict(_("That date is already settled."), field="due_on", reason="settled")
    due_on = still_open[0]
    if not paid:
        journal.update(access, rule, skipped=[*rule.skipped[-23:], str(due_on)])
        return due_on, None
    draft = _completed(Draft(EntryType(rule.type), rule.amount, min(due_on, access.today), rule.name), rule)
    return due_on, ledger.record(access.book, access.actor, payments.classified(access.book, draft), (rule, due_on))


def _is_payment_of(book: Book, rule: Recurring, draft: Draft) -> bool:
    if draft.to_account:
        return draft.to_account == rule.to_account and _is_near_in_amount(book, rule, draft)
    if rule.type != draft.type:
        return False
    filed = [each for each in (draft.category, rule.category) if each and not categories.is_unfiled(each)]
    typed, named = _keywords(draft.description), _keywords(rule.name)
    if not typed:  # "me pagaron", with nothing but its category to go by
        is_filed_alike = len(filed) == 2 and filed[0] == filed[1]
        return is_filed_alike and (
            _is_near_in_amount(book, rule, draft) if filed[0].key == "salary" else draft.amount == rule.amount
        )
    # "Arriendo" pays "Arriendo casa". "Bencina auto" does not pay "Seguro auto".
    is_named_alike = bool(named) and (typed <= named or named <= typed)
    return is_named_alike and len(set(filed)) <= 1 and _is_near_in_amount(book, rule, draft)


def _is_near_in_amount(book: Book, rule: Recurring, draft: Draft) -> bool:
    """Bills vary, but a 5 dollar "gas" is not the 90 dollar gas bill. Rent in UF, with no rate, cannot be compared."""
    planned, paid = rule.amount, draft.amount
    if planned.currency != paid.currency:
        found = rates.rate_on(book, planned.currency, paid.currency, draft.date)
        planned = planned.converted(found.rate, paid.currency) if found else paid
    return planned.minor <= 2 * paid.minor <= 4 * planned.minor


def _completed(draft: Draft, rule: Recurring) -> Draft:
    """What the entry leaves unsaid is as the rule has it."""
    return replace(
        draft,
        category=rule.category if categories.is_unfiled(draft.category) and draft.type == rule.type else draft.category,
        account=draft.account or rule.account,
        to_account=draft.to_account or (rule.to_account if draft.account != rule.to_account else None),
    )


def _keywords(text: str) -> set[str]:
    return {word for word in names.words(text).split() if len(word) >= _SHORTEST_WORD} - _FILLER


def _lock(rule: Recurring) -> Recurring:
    """Two members can settle the same date at once. The lock orders them."""
    return Recurring.objects.select_for_update().get(pk=rule.pk)
