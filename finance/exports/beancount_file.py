"""The Beancount ledger. It ends by asserting Tally's own balances, so its checker proves that the two agree."""

import heapq
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import IO

from finance import balances, names
from finance.access import Access
from finance.exports.csv_file import sign
from finance.exports.source import Record, Source, snapshot
from finance.models import AccountKind, CategoryType
from finance.money import Money
from finance.periods import DAY

_ROOTS = {
    AccountKind.BANK: "Assets:Bank",
    AccountKind.CASH: "Assets:Cash",
    AccountKind.PERSON: "Assets:People",
    AccountKind.CARD: "Liabilities:Cards",
    AccountKind.LOAN: "Liabilities:Loans",
}
# The other side of what Tally records with only one.
_ADJUSTMENTS = "Equity:Adjustments"
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})

_Postings = list[tuple[str, Money]]


def write(access: Access, file: IO[bytes]) -> None:
    with snapshot():
        for directive in _Ledger(Source(access.book, access.user), access.today).directives():
            file.write(f"{directive}\n".encode())


class _Ledger:
    def __init__(self, source: Source, today: date) -> None:
        self._source, self._currency, self._today = source, source.book.currency, today
        self._kinds = {row["id"]: row["kind"] for row in source.tables["accounts"]}
        self._names: dict[str, str] = {}  # from Beancount's to Tally's
        self._accounts = {row["id"]: self._name(_ROOTS[row["kind"]], row) for row in source.tables["accounts"]}
        self._categories: dict[int, str] = {}
        for row in sorted(source.tables["categories"], key=lambda row: bool(row["parent"])):
            root = "Income" if row["type"] == CategoryType.INCOME else "Expenses"
            self._categories[row["id"]] = self._name(self._categories.get(row["parent"], root), row)
        self._held: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def directives(self) -> Iterator[str]:
        yield f'option "title" "Tally"\noption "operating_currency" "{self._currency}"\n'
        source, last = self._source, None
        plans = [row for row in source.tables["instalment_plans"] if self._kinds[row["account"]] in AccountKind.owed()]
        # A stated balance covers all that is not later than it, so it goes last among equals.
        for row in heapq.merge(
            source.entries("date", "created_at"), sorted(plans, key=_when), self._stated(), key=_when
        ):
            if last is None:
                yield from self._openings(row["date"])
            last = row["date"]
            if "balance_minor" in row:
                yield from self._restatement(row)
            elif "count" in row:
                owed = Money(-row["count"] * row["amount_minor"], self._currency)
                yield self._transaction(row["date"], row["name"], [(self._accounts[row["account"]], owed)])
            else:
                yield self._entry(row)
        if last is None:
            yield from self._openings(self._today)
        yield from self._assertions(max(last or self._today, self._today) + DAY)

    def _name(self, parent: str, row: Record) -> str:
        """Beancount takes few characters in a name, so Tally's own goes in the metadata."""
        words = re.findall(r"[a-z0-9]+", names.words(row["name"])) or ["unnamed"]
        name = first = f"{parent}:{'-'.join(word.capitalize() for word in words)}"
        number = 1
        while name in self._names:
            name = f"{first}-{(number := number + 1)}"
        self._names[name] = row["name"]
        return name

    def _openings(self, day: date) -> Iterator[str]:
        for name, own in sorted(self._names.items()):
            yield f"{day} open {name}\n  name: {_quoted(own)}"
        yield f"{day} open {_ADJUSTMENTS}\n"

    def _stated(self) -> list[Record]:
        """In order of time, without those that a later statement about an earlier time overruled."""
        standing = []
        earliest: dict[int, tuple[date, datetime]] = {}
        for row in reversed(self._source.tables["stated_balances"]):
            if row["account"] not in earliest or _when(row) < earliest[row["account"]]:
                earliest[row["account"]] = _when(row)
                standing.append(row)
        return sorted(standing, key=_when)

    def _restatement(self, row: Record) -> Iterator[str]:
        account, stated = self._accounts[row["account"]], Money(row["balance_minor"], self._currency)
        gaps = Counter({stated.currency: stated.minor})
        gaps.subtract(self._held[account])
        if postings := [(account, Money(minor, currency)) for currency, minor in gaps.items() if minor]:
            yield self._transaction(row["date"], f"Balance stated as {stated}", postings)

    def _entry(self, row: Record) -> str:
        amount = Money(row["amount_minor"], row["currency"])
        worth = amount if row["value_minor"] is None else Money(row["value_minor"], self._currency)
        inward = _times(sign(row["type"]), worth)
        postings = [(self._accounts[row["account"]], inward)]
        if row["category"]:
            postings.append((self._categories[row["category"]], _times(-1, inward)))
        if row["to_account"]:
            postings.append((self._accounts[row["to_account"]], worth))
        for share in row["shares"]:
            part = worth.split(share["parts"])[share["position"]]
            for account, direction in ((row["to_account"], -1), (share["account"], 1)):
                if self._kinds.get(account) == AccountKind.PERSON:
                    postings.append((self._accounts[account], _times(direction, part)))
        tags = "".join(f" #{tag}" for tag in row["tags"] if tag.isascii())
        metadata = {
            "original": amount if amount != worth else None,
            "instalments": row["instalments"],
            "tags": (others := " ".join(tag for tag in row["tags"] if not tag.isascii())) and _quoted(others),
            "author": row["author"] and _quoted(row["author"]),
        }
        notes = "".join(f"\n  {key}: {value}" for key, value in metadata.items() if value)
        return self._transaction(row["date"], row["description"], postings, tags + notes)

    def _transaction(self, day: date, narration: str, postings: _Postings, extras: str = "") -> str:
        left_over: Counter[str] = Counter()
        for account, money in postings:
            self._held[account][money.currency] += money.minor
            left_over[money.currency] -= money.minor
        postings += [(_ADJUSTMENTS, Money(minor, currency)) for currency, minor in left_over.items() if minor]
        lines = "".join(f"  {account:<44}  {money!s:>18}\n" for account, money in postings)
        return f"{day} * {_quoted(narration)}{extras}\n{lines}"

    def _assertions(self, day: date) -> Iterator[str]:
        book, ids = self._source.book, self._source.ids["accounts"]
        for account in book.accounts.filter(pk__in=ids):
            total = balances.balance(book, account)
            for money in (total.amount, *total.unconverted):
                yield f"{day} balance {self._accounts[ids[account.pk]]:<35}  {money.major:>12} ~ 0 {money.currency}"


def _when(row: Record) -> tuple[date, datetime]:
    return row["date"], row["created_at"]


def _times(factor: int, money: Money) -> Money:
    return Money(factor * money.minor, money.currency)


def _quoted(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'
