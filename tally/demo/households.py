"""A sample book: its accounts and plans, and months of entries. All is written as a user's would be."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from importlib.resources import files
from itertools import groupby
from random import Random
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from finance import accounts, balances, books, categories, inputs, ledger, preferences, rules, sharing
from finance.access import Access, Actor
from finance.ledger import Draft
from finance.models import Account, AccountKind, BudgetPeriod, Category, EntryType, Frequency, Recurring
from finance.money import Money, entry_amount
from finance.periods import DAY, Period, on_day
from finance.planning import budgets, debts, goals, instalments, occurrences, people, recurring

_SOURCE = "demo"
_DAYS_A_MONTH = 30.4
_KINDS = {"savings": AccountKind.BANK, "cash": AccountKind.CASH, "card": AccountKind.CARD}


class _Line(NamedTuple):
    draft: Draft
    settles: tuple[Recurring, date] | None = None
    member: int = 0  # who wrote it


@transaction.atomic
def furnish(members: Sequence[User], days: int, dice: Random) -> None:
    """The first member's book, which the others join."""
    household = _Household(members[0], days, dice)
    for guest in members[1:]:
        sharing.join(books.access_of(guest), sharing.invite(household.opening)[0])
    household.open_accounts()
    household.make_plans()
    household.write_entries(members)
    household.lend_and_borrow()


@cache
def _ways_of_life() -> dict[str, Any]:
    return tomllib.loads((files("tally.demo") / "households.toml").read_text("utf-8"), parse_float=Decimal)


class _Household:
    def __init__(self, owner: User, days: int, dice: Random) -> None:
        self.life, self.dice, self.book = _ways_of_life()[owner.locale], dice, books.book_of(owner)
        self.present = Access(Actor(owner, _SOURCE), self.book, timezone.now())
        self.opening = self._days_ago(days + 1)
        self.period = Period(self.opening.today + DAY, self.present.today)
        self.accounts: dict[str, Account] = {}
        self.category = cache(self._category)

    def open_accounts(self) -> None:
        for role, given in self.life["accounts"].items():
            name, minor = given["name"], self._money(given["balance"]).minor if "balance" in given else 0
            if role == "bank":
                account = accounts.reconcile(self.opening, name, AccountKind.BANK, minor)[0]
            elif role == "loan":
                terms = {"due_day_of_month": given["due_day"], "interest_rate": given["rate"]}
                minimum = self._money(given["minimum"]).minor
                debt = inputs.Debt(name=name, balance_minor=minor, minimum_payment_minor=minimum, **terms)
                account = debts.declare(self.opening, debt)
            else:
                days = {"closing_day": given.get("closing_day"), "due_day": given.get("due_day")}
                account = accounts.add(self.opening, inputs.NewAccount(name=name, kind=_KINDS[role], **days))
                balances.state(self.opening, account, minor)
            self.accounts[role] = account

    def make_plans(self) -> None:
        life, access = self.life, self.opening
        preferences.change(access, inputs.Preferences(**life["preferences"]))
        for category in life["categories"]:
            categories.add(access, inputs.NewCategory(**category))
        for merchant, category in life["rules"].items():
            rules.set_rule(access, inputs.NewRule(merchant=merchant, category=category))
        budgets.set_cap(access, self._money(life["cap"]).minor, access.today.replace(day=1))
        for budget in life["budgets"]:
            scope = {"category": budget.get("category"), "period": budget.get("period", BudgetPeriod.MONTHLY)}
            minor = self._money(budget["amount"]).minor
            budgets.set_budget(access, inputs.NewBudget(amount_minor=minor, rollover="rollover" in budget, **scope))
        for given in life["goals"]:
            by = str(on_day(self.period.last, 31, given["months_left"])) if "months_left" in given else None
            wish = {"name": given["name"], "target_minor": self._money(given["target"]).minor, "target_date": by}
            goal = goals.set_goal(access, inputs.NewGoal.model_validate(wish))
            for ago in range(10, min((self.period.last - self.period.first).days, 200), 30):
                goals.add_to(self._days_ago(ago), goal, self._money(given["monthly"]).minor)

    def write_entries(self, members: Sequence[User]) -> None:
        lines = [*self._bills(), *self._habits(len(members)), *self._occasions()]
        drafts = sorted((line.draft for line in lines), key=lambda draft: draft.date)
        lines = [*map(_Line, self._withdrawals(drafts)), *map(_Line, self._card_payments(drafts)), *lines]
        lines.sort(key=lambda line: (line.member, line.draft.date))
        for member, theirs in groupby(lines, key=lambda line: line.member):
            ledger.record_many(self.book, Actor(members[member], _SOURCE), [line[:2] for line in theirs])
        self.book.recurring.update(next_reminder=None)  # nobody is there to be reminded

    def lend_and_borrow(self) -> None:
        loans = self.life["loans"]
        if len(self._in_period(loans)) == len(loans):  # or one might be repaid without having been made
            for given in loans:
                loan = inputs.Loan(person=given["person"], direction=given.get("direction", "lent"))
                people.record_loan(self._days_ago(given["ago"]), loan, self._money(given["amount"]))
        for given in self._in_period(self.life["shared_bills"]):
            bill = inputs.SharedBill(description=given["what"], owed_by=given["with"])
            people.split_bill(self._days_ago(given["ago"]), bill, self._money(given["amount"]), self._category("food"))

    def _bills(self) -> Iterator[_Line]:
        for given in self.life["bills"]:
            usual = self._draft(given, self.period.first, given["amount"])
            rule = inputs.NewRecurring(
                description=usual.description,
                type=given.get("type", "EXPENSE"),
                amount_minor=usual.amount.minor,
                account=usual.account.name if usual.account else None,
                to_account=usual.to_account.name if usual.to_account else None,
                frequency=Frequency.MONTHLY if "day" in given else Frequency.SEMIMONTHLY,
                day_of_month=given.get("day"),
            )
            stored = recurring.set_recurring(self._on(self.period.first), rule, usual.category)
            for day in occurrences.within(stored, self.period):
                amount = self._price(given["amount"] * 0.8, given["amount"] * 1.2) if "varies" in given else None
                yield _Line(replace(usual, date=day, amount=self._money(amount or given["amount"])), (stored, day))

    def _habits(self, members: int) -> Iterator[_Line]:
        for ago in range((self.period.last - self.period.first).days + 1):
            for habit in self.life["habits"]:
                if self.dice.random() < float(habit["times"]) / _DAYS_A_MONTH:
                    given = habit | {"what": self.dice.choice(habit["what"])}
                    draft = self._draft(given, self.period.last - ago * DAY, self._price(*habit["between"]))
                    yield _Line(draft, member=self.dice.randrange(members))

    def _occasions(self) -> Iterator[_Line]:
        for given in self._in_period(self.life["occasions"]):
            yield _Line(self._draft(given, self.period.last - given["ago"] * DAY, given["amount"]))

    def _withdrawals(self, drafts: Sequence[Draft]) -> Iterator[Draft]:
        """Whenever the cash would run out."""
        cash, sum_taken = self.accounts["cash"], self._money(self.life["withdrawal"])
        left = self._money(self.life["accounts"]["cash"]["balance"]).minor
        for draft in drafts:
            left -= draft.amount.minor if draft.account == cash else 0
            if left < 0:
                left += sum_taken.minor
                description = self.life["descriptions"]["withdrawal"]
                yield Draft(EntryType.TRANSFER, sum_taken, draft.date, description, to_account=cash)

    def _card_payments(self, drafts: Sequence[Draft]) -> Iterator[Draft]:
        """Each bill, in full and on its day."""
        card, bills = self.accounts["card"], Counter[date]()
        for draft in drafts:
            if draft.account == card:
                first = instalments.due_date_for(card, draft.date)
                for later, part in enumerate((draft.cost or draft.amount).split(draft.instalments or 1)):
                    bills[on_day(first, first.day, later)] += part.minor * (-1 if draft.type == EntryType.REFUND else 1)
        for day, minor in bills.items():
            if day in self.period and minor > 0:
                amount, description = Money(minor, self.book.currency), self.life["descriptions"]["card_payment"]
                yield Draft(EntryType.TRANSFER, amount, day, description, to_account=card)

    def _draft(self, given: dict[str, Any], day: date, amount: Decimal) -> Draft:
        return Draft(
            EntryType(given.get("type", EntryType.EXPENSE)),
            entry_amount(Decimal(amount), given.get("currency", self.book.currency)),
            day,
            given["what"],
            self.category(given["category"]) if "category" in given else None,
            account=self.accounts[given.get("account", "bank")],
            to_account=self.accounts.get(given.get("to", "")),
            cost=self._money(given["cost"]) if "cost" in given else None,
            tags=tuple(given.get("tags", ())),
            instalments=given.get("instalments"),
        )

    def _category(self, name: str) -> Category:
        return categories.require(self.book, name)

    def _price(self, least: float, most: float) -> Decimal:
        step = self.life["step"]
        return Decimal(step) * round(self.dice.uniform(float(least), float(most)) / float(step))

    def _money(self, major: Decimal) -> Money:
        return entry_amount(Decimal(major), self.book.currency)

    def _in_period(self, happenings: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [each for each in happenings if self.period.last - each["ago"] * DAY in self.period]

    def _days_ago(self, days: int) -> Access:
        """With a batch of its own, so that an undo takes back one step and not the whole book."""
        now = self.present.user.local_time(self.present.now) - timedelta(days=days)
        return Access(Actor(self.present.user, _SOURCE), self.book, now)

    def _on(self, day: date) -> Access:
        return self._days_ago((self.period.last - day).days)
