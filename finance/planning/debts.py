"""A debt is an account with terms."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.db import transaction

from accounts.errors import Invalid, NotFound
from finance import accounts, balances, categories, entries, journal, names
from finance.access import Access
from finance.inputs import Debt, DebtPayment, DebtTerms
from finance.ledger import Draft
from finance.models import Account, AccountKind, Book, Entry, EntryType
from finance.money import Money, plan_amount
from finance.periods import next_on_day, on_day
from finance.planning import instalments, payoff
from finance.planning.payoff import Course, Owed
from finance.totals import Total

_COLUMNS = {"due_day_of_month": "due_day"}


class Ending(NamedTuple):
    course: Course
    ends_on: date | None  # the day of its last payment. None when these payments never clear it
    interest_minor: int


class Payoff(NamedTuple):
    endings: list[Ending]
    monthly_minor: int
    without_terms: list[Account]  # such as a card that is paid in full each month, or a favour


def owed(book: Book) -> dict[Account, Total]:
    """The declared debts, and any other card, loan or person that is owed something. Balances are negative."""
    found = balances.of_kind(book, *AccountKind.owed())
    return {account: total for account, total in found.items() if account.is_debt or _is_owed(total)}


def plan_payoff(access: Access, debts: dict[Account, Total], strategy: payoff.Strategy, extra_minor: int) -> Payoff:
    """For the declared ones of these debts. Instalments still to come are left out: they have their own schedule."""
    schedule, today = instalments.schedule(access.book), access.today
    planned, without_terms = {}, []
    for debt, total in debts.items():
        scheduled = sum(each.amount_minor for each in schedule if each.account == debt and each.due_on >= today)
        balance = -total.amount.minor - scheduled
        if balance > 0 and debt.is_debt:
            terms = debt.minimum_payment_minor, debt.interest_rate, debt.do_not_accelerate
            planned[Owed(debt.pk, debt.name, balance, *terms)] = debt
        elif balance > 0:
            without_terms.append(debt)
    endings = [
        Ending(course, _end_date(planned[course.debt], course, today), sum(course.interest))
        for course in payoff.plan(list(planned), strategy, extra_minor)
    ]
    return Payoff(endings, extra_minor + sum(each.minimum_minor for each in planned), without_terms)


def _end_date(debt: Account, course: Course, today: date) -> date | None:
    due_day = debt.due_day or 31
    return on_day(next_on_day(today, due_day), due_day, course.months - 1) if course.months else None


def require(book: Book, name: str) -> Account:
    if account := accounts.match(name, _creditors(book)):
        return account
    raise NotFound("This book has no such debt.", field="name", what="debt")


@transaction.atomic
def declare(access: Access, given: Debt) -> Account:
    """The name identifies the debt."""
    book = access.book
    same_kind_first = sorted(_creditors(book), key=lambda account: account.kind != given.kind)
    account = accounts.by_name(same_kind_first).get(names.fold(given.name))
    if not account:
        if given.balance_minor is None:
            raise Invalid("A new debt needs balance_minor.", field="balance_minor", reason="no_amount")
        name = names.clean(given.name, field="name")
        account = journal.create(access, Account(book=book, name=name, kind=given.kind or AccountKind.LOAN))
    return change(access, account, given)


def change(access: Access, account: Account, terms: DebtTerms) -> Account:
    changes = {name: value for name, value in terms.changes().items() if name in DebtTerms.model_fields}
    plan_amount(terms.minimum_payment_minor or 0, access.book.currency, field="minimum_payment_minor", zero=True)
    if terms.interest_rate is not None:
        changes["interest_rate"] = round(terms.interest_rate, 3)
    if (balance := changes.pop("balance_minor", None)) is not None:
        balances.state(access, account, -balance)
    return journal.update(
        access, account, is_debt=True, **{_COLUMNS.get(name, name): value for name, value in changes.items()}
    )


@transaction.atomic
def pay(access: Access, given: DebtPayment, amount: Money) -> Entry:
    """Lower what is owed. `payments` decides whether that is spending."""
    book = access.book
    debt = _paid_to(book, given, amount)
    description = given.description or (debt.name if debt else given.name or "")
    category = categories.lenient(book, "debt", income=False)
    draft = Draft(EntryType.EXPENSE, amount, given.posted_at or access.today, description, category)
    return entries.record(access, replace(draft, account=_paid_from(book, given, debt), to_account=debt))


def _paid_to(book: Book, given: DebtPayment, amount: Money) -> Account | None:
    """None for a loan or a person that Tally knows nothing of, where there is no balance to lower."""
    name, creditors = given.name or "", _creditors(book)
    kind = given.kind or accounts.kind_suggested_by(name)
    found = accounts.match(name, [each for each in creditors if each.kind == kind]) or accounts.match(name, creditors)
    if not name or (not found and accounts.is_generic(name)):
        found, name = _the_only_one(book, kind, amount), ""
    if not found and kind == AccountKind.CARD:
        return accounts.find_or_create(book, name, kind)
    if not (found or kind) and (known := [each.name for each in owed(book)]):
        # As an expense it might count a card's purchases twice.
        raise Invalid(
            "No debt has this name. Give its kind, or one that exists.", field="name", reason="which", options=known
        )
    return found


def _the_only_one(book: Book, kind: AccountKind | None, amount: Money) -> Account | None:
    owing = {each: total for each, total in owed(book).items() if kind in (None, each.kind) and _is_owed(total)}
    exact = [each for each, total in owing.items() if total.amount == Money(-amount.minor, amount.currency)]
    if len(candidates := exact or list(owing)) > 1:
        raise Invalid("Say which debt.", field="name", reason="which", options=[each.name for each in candidates])
    return next(iter(candidates), None)


def _paid_from(book: Book, given: DebtPayment, debt: Account | None) -> Account:
    source = accounts.find_or_create(book, given.account, given.account_kind)
    return accounts.find_or_create(book, kind=AccountKind.BANK) if source == debt else source


def _creditors(book: Book) -> list[Account]:
    return list(book.accounts.live().filter(kind__in=AccountKind.owed()))


def _is_owed(total: Total) -> bool:
    return any(each.minor < 0 for each in (total.amount, *total.unconverted))
