"""Stores the answers. It adds and changes, and removes only a budget that was turned off, so no entry can be lost."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.errors import Invalid, TallyError
from accounts.models import User
from bot.web.onboarding import category_tree
from bot.web.onboarding.answers import Answers, Expectation, GoalAnswer, PaymentMethod
from finance import accounts, balances, built_in, journal, names, typed_amounts
from finance.access import Access
from finance.inputs import AccountPatch, GoalPatch, NewAccount, NewBudget
from finance.models import Account, AccountKind, Book, BudgetPeriod, Goal
from finance.money import currency_code, decimals, plan_amount
from finance.planning import budgets, goals

_MOST_DIGITS = 15  # more than any limit allows, and few enough to round


@transaction.atomic
def onboard(access: Access, answers: Answers) -> None:
    user = access.user
    # Two runs at once would each make the same rows.
    Book.objects.select_for_update().get(pk=access.book.pk)
    own = {name: value for name, value in answers.changes().items() if name in ("notifications", "unified_balance")}
    journal.update(access, user, **own, **(answers.personality.changes() if answers.personality else {}))
    _set_accounts(access, answers)
    for period, expectation in answers.expectations.changes().items() if answers.expectations else ():
        with _at(f"spendingExpectations.{period}"):
            _set_budget(access, BudgetPeriod(period), expectation)
    with _at("categories"):
        category_tree.plant(access, answers.categories or [])
    for index, goal in enumerate(answers.goals or ()):
        with _at(f"goals.{index}"):
            _set_goal(access, goal)
    user.onboarded_at = user.onboarded_at or access.now
    User.objects.filter(pk=user.pk).update(onboarded_at=user.onboarded_at)


@contextmanager
def _at(path: str) -> Iterator[None]:
    """Say which of the answers a refusal is about."""
    try:
        yield
    except TallyError as error:
        error.details["path"] = ".".join(filter(None, ["answers", path, error.details.get("field")]))
        error.message = f"{error.details['path']}: {error.message}"
        raise


def _set_accounts(access: Access, answers: Answers) -> None:
    if answers.unified_balance:
        journal.update(access, access.book, default_account=_main_account(access))
    for index, method in enumerate(answers.payment_methods or ()):
        with _at(f"payment_method.{index}"):
            _set_method(access, method, may_be_main=not answers.unified_balance)
    if answers.balance is not None and access.book.default_account:
        with _at(""):
            _state(access, access.book.default_account, answers.balance)


def _main_account(access: Access) -> Account:
    name = _placeholder(access.book)
    return _exactly(access.book, name, [AccountKind.BANK]) or accounts.add(access, NewAccount(name=name))


def _set_method(access: Access, method: PaymentMethod, *, may_be_main: bool) -> None:
    book, name = access.book, method.name or method.institution
    if not (name or method.kind):
        raise Invalid("A payment method needs a name.", field="name")
    kind = method.stated_kind or accounts.kind_suggested_by(name or "") or AccountKind.BANK
    name = names.clean(name or built_in.ACCOUNT_NAMES[kind][book.language], field="name")
    kinds = [kind] if method.stated_kind else [AccountKind.BANK, AccountKind.CASH, AccountKind.CARD]
    if not (account := _exactly(book, name, kinds)):
        is_for_spending = kind == AccountKind.BANK and not built_in.SAVINGS_WORDS & set(names.words(name).split())
        if may_be_main and is_for_spending and (unused := _unused_placeholder(book)):
            account = accounts.change(access, unused, AccountPatch(name=name))
        else:
            account = accounts.add(access, NewAccount(name=name, kind=kind))
    digits = re.findall(r"\d{4}$", method.last4 or "")
    days = {field: day for field in ("closing_day", "due_day") if (day := getattr(method, field))}
    nicknames = list(dict.fromkeys([*account.nicknames, *digits]))[:20]
    accounts.change(access, account, AccountPatch(make_default=method.default, nicknames=nicknames, **days))
    if method.balance is not None:
        if method.currency and currency_code(method.currency) != book.currency:
            raise Invalid(f"Give the balance in the book's currency, {book.currency}.", field="currency")
        _state(access, account, method.balance)


def _exactly(book: Book, name: str, kinds: Sequence[AccountKind]) -> Account | None:
    """With no forgiving of typos: someone who lists "Visa" and "Visa Oro" has two cards."""
    return accounts.by_name(list(book.accounts.live().filter(kind__in=kinds))).get(names.fold(name))


def _placeholder(book: Book) -> str:
    return built_in.ACCOUNT_NAMES[AccountKind.BANK][book.language]


def _unused_placeholder(book: Book) -> Account | None:
    """The account that every book starts with, for as long as it stands for no real one."""
    account = book.default_account
    if not account or account.name != _placeholder(book) or balances.last_stated(account):
        return None
    return None if book.entries.filter(Q(account=account) | Q(to_account=account)).exists() else account


def _state(access: Access, account: Account, balance: Decimal | str) -> None:
    minor = _minor(access, balance, field="balance")
    balances.state(access, account, -abs(minor) if account.kind == AccountKind.CARD else minor, field="balance")


def _set_budget(access: Access, period: BudgetPeriod, given: Expectation) -> None:
    if not given.active:
        for budget in access.book.budgets.live().filter(period=period, category=None, is_cap=False):
            budgets.remove(access, budget)
        return
    minor = given.amount_minor if given.amount is None else _minor(access, given.amount, field="amount")
    amount = plan_amount(minor or 0, access.book.currency, field="amount")
    budgets.set_budget(access, NewBudget(amount_minor=amount, period=period))


def _set_goal(access: Access, given: GoalAnswer) -> None:
    book, name = access.book, names.clean(given.name, field="name")
    goal = book.goals.live().filter(folded_name=names.fold(name)).first()
    goal = goal or journal.create(access, Goal(book=book, name=name, target_minor=0))  # 0: no target yet
    target = given.target_minor if given.target is None else _minor(access, given.target, field="target")
    if target is not None:
        journal.update(access, goal, target_minor=plan_amount(target, book.currency, field="target"))
    if given.target_date and given.target_date != goal.target_date:
        goals.change(access, goal, GoalPatch.model_construct(target_date=given.target_date))
    if given.saved is not None:
        saved = plan_amount(_minor(access, given.saved, field="saved"), book.currency, field="saved", zero=True)
        # What was set aside since an earlier run is kept.
        if (more := saved - goals.progress(goal, access.today).saved_minor) > 0:
            goals.add_to(access, goal, more)


def _minor(access: Access, given: Decimal | str, *, field: str) -> int:
    currency = access.book.currency
    major = typed_amounts.read(given, currency, access.user.locale) if isinstance(given, str) else given
    if major is None:
        raise Invalid(_("Check the dots and commas, or write only the digits."), field=field)
    if major.adjusted() >= _MOST_DIGITS:
        raise Invalid(f"An amount has at most {_MOST_DIGITS} digits.", field=field, reason="too_large")
    if major != round(major, places := decimals(currency)):
        raise Invalid(f"{currency} has {places or 'no'} decimals.", field=field, reason="too_precise")
    return int(major.scaleb(places))
