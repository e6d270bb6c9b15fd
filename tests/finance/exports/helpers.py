import csv
import hashlib
import io
import json

from beancount import loader
from beancount.core import data, realization
from django.utils import timezone

from accounts.models import User
from bot.tools.exporting import export
from finance import balances, books, exports
from finance.access import Access, Actor
from tests import household


def access_of(user):
    user = User.objects.get(pk=user.pk)
    return Access(Actor(user), books.book_of(user), timezone.now())


def exported(user, format):
    with export(access_of(user), format).file as file:
        return file.read()


def restore(user, content, **options):
    return exports.restore(access_of(user), content, **options)


def book_in_json(user):
    return json.loads(exported(user, "json"))["books"][0]


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def as_csv(rows, encoding="utf-8", **dialect):
    writer = csv.DictWriter(text := io.StringIO(), rows[0], **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(encoding)


def entries_in_csv(user):
    """But for the cost in the book's currency, which is how a value is kept where its rate is not known."""
    return [
        row | ({"cost": "", "cost_currency": ""} if row["cost_currency"] == row["book_currency"] else {})
        for row in csv_rows(exported(user, "csv"))
    ]


def signed(document):
    """The file with a checksum that fits it, as a program other than Tally could make."""
    body = {name: value for name, value in document.items() if name != "checksum"}
    checksum = hashlib.sha256(json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode()).hexdigest()
    return json.dumps(body | {"checksum": checksum}).encode()


def balances_of(user):
    """By name and currency, without the zeros."""
    book = access_of(user).book
    totals = {account.name: balances.balance(book, account) for account in book.accounts.live()}
    return {
        (name, money.currency): money.major
        for name, total in totals.items()
        for money in (total.amount, *total.unconverted)
        if money.minor
    }


def in_beancount(user):
    """The directives, once Beancount's checker has accepted them, and the same as `balances_of` by its own sums."""
    directives, errors, _ = loader.load_string(
        exported(user, "beancount").decode(), extra_validations=loader.validation.HARDCORE_VALIDATIONS
    )
    assert errors == []
    tree = realization.realize(directives)
    return directives, {
        (each.meta["name"], position.units.currency): position.units.number
        for each in directives
        if isinstance(each, data.Open) and each.account.startswith(("Assets", "Liabilities"))
        for position in realization.get(tree, each.account).balance
    }


def live_in(person):
    """Give the household's book every kind of entry too."""
    book = household.furnish(person)
    person.spends(1500, description='=SUM(A1);"café", con\nleche \\')
    person.spends(700, description="pan", posted_at="2026-02-03")
    person.spends(700, description="pan", posted_at="2026-02-03")
    person.spends("20.50", "Zumba", currency="EUR", instalments=3, tags=["zen", "viaje 東京"])
    person.spends("1.234", currency="KWD", posted_at="2026-03-01")
    person.spends(10, currency="USD", cost=9500)
    person.spends(300, type="REFUND", account="Zafiro")
    person.spends(800_000, "salary", type="INCOME")
    person.calls("split_transaction", transaction_id=book.entries.last().pk, parts=[{"category": "Bono", "amount": 9}])
    person.calls("split_bill", amount=100, description="cena", people=4, owed_by=["Zoe", "Zac, (1)"])
    person.calls("pay_debt", name="Zeta", amount=10)
    person.calls("settle_recurring", recurring_id=book.recurring.get().pk)
    person.spends(50, "pets", account="Zarza", account_kind="cash")
    person.calls("set_preferences", payday=25, week_start=6, unified_balance=False)
    return book
