"""A statement's rows, made ready for a book: in minor units, filed, and each with a fingerprint."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache, partial
from typing import NamedTuple

from accounts.errors import Invalid
from finance import categories, rules
from finance.models import AccountKind, Book, Category
from finance.money import Money, entry_amount
from finance.statements import merchants
from finance.statements.destinations import Destination
from finance.statements.merchants import Nature
from finance.statements.reading.cells import words
from finance.statements.reading.types import Source, Statement, Unreadable

CHUNK = 1000  # rows to a commit, which is as long as others wait to write on SQLite

# From a merchant, and whether it paid the person, to a built-in category's key or the name of one of their own.
Guess = Callable[[str, bool], str | None]


class Staged(NamedTuple):
    line: int
    date: date
    minor: int  # money in is positive
    currency: str
    text: str
    merchant: str
    account: int = 0  # its place among the file's accounts
    fingerprint: int = 0
    nature: str = Nature.PLAIN
    category_id: int | None = None
    instalment: Sequence[int] | None = None

    @property
    def amount(self) -> Money:
        return Money(self.minor, self.currency)

    @property
    def size(self) -> Money:
        return Money(abs(self.minor), self.currency)


def stage(book: Book, statement: Statement, destinations: dict[Source, Destination], guess: Guess) -> list[Staged]:
    """In the file's order. A row that no entry could hold joins the statement's skipped ones."""
    places = {source: place for place, source in enumerate(destinations)}
    describe = lru_cache(maxsize=20_000)(_Describer(book, guess).describe)
    fingerprints = _Fingerprints()
    refused: Counter[str] = Counter()
    staged = []
    for line, day, amount, currency, text, source, instalment in statement.rows:
        try:
            size = entry_amount(abs(amount), currency).minor
        except Invalid as error:
            refused[error.details["reason"]] += 1
            statement.skip(line, error.details["reason"], text, f"{amount:f}")
            continue
        minor, place, destination = size if amount > 0 else -size, places[source], destinations[source]
        name, nature, category_id = describe(text, minor > 0, destination["kind"] == AccountKind.CARD)
        content = f"{day}|{minor}|{currency}|{''.join(words.split(text))}|{instalment or ''}"
        fingerprint = fingerprints.next(destination["name"], content)
        staged.append(
            Staged(line, day, minor, currency, text, name, place, fingerprint, nature, category_id, instalment)
        )
    if refused["too_precise"] > len(staged):
        raise Unreadable("wrong_currency")
    if not staged:
        raise Unreadable("no_movements")
    if lost := refused.total() - refused["zero"]:
        statement.warn("amounts_refused", count=lost)
    return staged


def in_chunks(rows: Sequence[Staged]) -> list[list[Staged]]:
    """Oldest first, so that each chunk has few days' entries to be matched with."""
    ordered = sorted(rows[::-1] if rows[0].date > rows[-1].date else rows, key=lambda row: row.date)
    return [ordered[start : start + CHUNK] for start in range(0, len(ordered), CHUNK)]


def dump(chunk: Sequence[Staged]) -> str:
    return json.dumps(chunk, default=date.isoformat, check_circular=False, ensure_ascii=False, separators=(",", ":"))


def load(text: str) -> list[Staged]:
    return [Staged(line, date.fromisoformat(day), *rest) for line, day, *rest in json.loads(text)]


class _Fingerprints:
    """Two equal purchases are the first and the second of their kind, in this file and in any that overlaps it."""

    def __init__(self) -> None:
        self._seen: dict[int, int] = {}  # by a hash, since the texts of a large file would fill the memory

    def next(self, account: str, content: str) -> int:
        key = hash((account, content))
        self._seen[key] = count = self._seen.get(key, 0) + 1
        return int.from_bytes(hashlib.blake2b(f"{content}|{count}".encode(), digest_size=8).digest(), signed=True)


class _Describer:
    def __init__(self, book: Book, guess: Guess) -> None:
        longest_first = sorted(rules.in_force(book), key=lambda rule: -len(rule.merchant))
        self._rules = [(f" {rule.merchant} ", rule.category) for rule in longest_first if rule.category]
        self._guess = lru_cache(maxsize=20_000)(guess)
        self._named = lru_cache(maxsize=1000)(partial(categories.find, book))

    def describe(self, text: str, is_money_in: bool, is_card: bool) -> tuple[str, Nature, int | None]:
        """A description's merchant, its nature and its category."""
        name = merchants.merchant(text)
        nature = merchants.nature(text, is_money_in=is_money_in, is_card=is_card)
        income = is_money_in and nature == Nature.PLAIN
        category = self._by_rule(name, text, income) if self._rules else None
        if not category and nature in (Nature.PLAIN, Nature.REFUND):
            is_salary = income and "salary" in words.cues(text)
            guessed = "salary" if is_salary else name and self._guess(name, income)
            category = self._named(guessed, income=income) if guessed else None
        return name, nature, category.pk if category else None

    def _by_rule(self, name: str, text: str, income: bool) -> Category | None:
        spaced = f" {' '.join(words.split(name))} | {' '.join(words.split(text))} "
        for merchant, category in self._rules:
            if merchant in spaced and category.is_income == income:
                return category
        return None
