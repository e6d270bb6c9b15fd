"""What falls due, and when, for purchases in instalments and for plans already under way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from accounts.errors import NotFound
from finance import accounts, balances, journal, names
from finance.access import Access
from finance.inputs import InstalmentPlanPatch, NewInstalmentPlan
from finance.models import Account, AccountKind, Book, CategoryType, Entry, InstalmentPlan, StatedBalance
from finance.money import Money, minor_amount
from finance.periods import DAY, next_on_day, on_day

# The purchases that have a schedule. A foreign one joins once it has a value.
SCHEDULED = Q(instalments__isnull=False, value_minor__isnull=False, account__removed_at=None)

_COLUMNS = {"description": "name", "remaining": "count"}


@dataclass(frozen=True)
class Instalment:
    source: Entry | InstalmentPlan
    description: str
    account: Account
    number: int
    count: int
    due_on: date
    amount_minor: int
    category_id: int | None = None
    category_type: str = CategoryType.DEBT


@dataclass(frozen=True)
class UnderWay:
    """What is left of one purchase or plan."""

    next: Instalment
    remaining: int
    remaining_minor: int


def schedule(book: Book) -> list[Instalment]:
    """Every instalment, past ones too, by date."""
    purchases = book.entries.live().filter(SCHEDULED).with_names()
    plans = book.instalment_plans.live().select_related("account")
    found = [each for entry in purchases for each in _of_purchase(book, entry)]
    found += [each for plan in plans for each in _of_plan(plan)]
    return sorted(found, key=lambda each: each.due_on)


def under_way(instalments: Iterable[Instalment], today: date) -> list[UnderWay]:
    """Of a schedule, whatever has instalments still to come, the soonest first."""
    coming = defaultdict(list)
    for each in instalments:
        if each.due_on >= today:
            coming[each.source].append(each)
    return [UnderWay(left[0], len(left), sum(each.amount_minor for each in left)) for left in coming.values()]


def _of_purchase(book: Book, entry: Entry) -> Iterator[Instalment]:
    card = entry.account
    amounts = Money(entry.value_minor or 0, book.currency).split(entry.instalments or 1)
    first = due_date_for(card, entry.date)
    description = entry.description or str(entry.category)
    for index, amount in enumerate(amounts):
        due_on = on_day(first, card.due_day or entry.date.day, index)
        yield Instalment(
            entry,
            description,
            card,
            index + 1,
            len(amounts),
            due_on,
            amount.minor,
            entry.category_id,
            entry.category_type,
        )


def _of_plan(plan: InstalmentPlan) -> Iterator[Instalment]:
    due_day = plan.account.due_day
    day = due_day if due_day and on_day(plan.first_due, due_day) == plan.first_due else plan.first_due.day
    for index in range(plan.count):
        due_on = on_day(plan.first_due, day, index)
        yield Instalment(plan, plan.name, plan.account, index + 1, plan.count, due_on, plan.amount_minor)


def due_date_for(card: Account, bought_on: date) -> date:
    """The due day after the purchase's cycle closes. Without the card's days, a month after the purchase."""
    if not card.due_day:
        return on_day(bought_on, bought_on.day, 1)
    closes_on = next_on_day(bought_on, card.closing_day) if card.closing_day else bought_on
    return next_on_day(closes_on + DAY, card.due_day)


def add_plan(access: Access, given: NewInstalmentPlan) -> InstalmentPlan:
    book, today = access.book, access.today
    minor_amount(given.amount_minor, book.currency)
    card = accounts.find_or_create(book, given.account, AccountKind.CARD)
    first_due = given.first_due or (next_on_day(today, card.due_day) if card.due_day else on_day(today, today.day, 1))
    plan = InstalmentPlan(book=book, account=card, count=given.remaining, amount_minor=given.amount_minor)
    plan.name, plan.first_due, plan.date = given.description or card.name, first_due, today
    if (stated := balances.last_stated(card)) and _has_room_for(stated, plan):
        plan.date = stated.date - DAY
    return journal.create(access, plan)


def _has_room_for(stated: StatedBalance, plan: InstalmentPlan) -> bool:
    """A card's stated debt already holds its plans under way, if it is large enough to."""
    held = [*stated.account.instalment_plans.live().filter(date__lte=stated.date), plan]
    return sum(each.count * each.amount_minor for each in held) <= -stated.balance_minor


def change_plan(access: Access, plan: InstalmentPlan, patch: InstalmentPlanPatch) -> InstalmentPlan:
    book = access.book
    changes = {_COLUMNS.get(name, name): value for name, value in patch.changes().items()}
    if patch.amount_minor is not None:
        minor_amount(patch.amount_minor, book.currency)
    if patch.account:
        changes["account"] = accounts.find_or_create(book, patch.account, AccountKind.CARD)
    return journal.update(access, plan, **changes)


def require_plan(book: Book, description: str) -> InstalmentPlan:
    if plan := names.match_near(description, {plan.folded_name: plan for plan in book.instalment_plans.live()}):
        return plan
    raise NotFound("This book has no such instalment plan.", field="description", what="instalment_plan")
