"""A statement's rows, made ready for a book: in minor units, filed, and each with a fingerprint."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from accounts.errors import Invalid
from finance import categories, rules
from finance.models import AccountKind, Book, Category
from finance.money import Money, entry_amount
from finance.statements import merchants
from finance.statements.destinations import Destination
from finance.statements.merchants import Nature
from finance.statements.reading import words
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
    account: int  # its place among the file's accounts
    fingerprint: int
    nature: str
    category_id: int | None
    instalment: Sequence[int] | None

    @property
    def amount(self) -> Money:
        return Money(self.minor, self.currency)

    @property
    def size(self) -> Money:
        return Money(abs(self.minor), self.currency)


def stage(book: Book, statement: Statement, destinations: dict[Source, Destination], guess: Guess) -> list[Staged]:
    """In the file's order. A row that no entry could hold joins the statement's skipped ones."""
    places = {source: place for place, source in enumerate(destinations)}
    describe = _describer(book, guess)
    seen: Counter[int] = Counter()
    refused: Counter[str] = Counter()
    staged = []
    for row in statement.rows:
        try:
            size = entry_amount(abs(row.amount), row.currency).minor
        except Invalid as error:
            refused[error.details["reason"]] += 1
            statement.skip(row.line, error.details["reason"], row.description, f"{row.amount:f}")
            continue
        minor, place = size if row.amount > 0 else -size, places[row.source]
        destination = destinations[row.source]
        name, nature, category_id, letters = describe(
            row.description, minor > 0, destination["kind"] == AccountKind.CARD
        )
        content = f"{row.date}|{minor}|{row.currency}|{letters}|{row.instalment or ''}"
        # Two equal purchases are the first and the second of their kind, in this file and in any that overlaps it.
        seen[key := hash((destination["name"], content))] += 1
        digest = hashlib.blake2b(f"{content}|{seen[key]}".encode(), digest_size=8).digest()
        fingerprint = int.from_bytes(digest, signed=True)
        staged.append(
            Staged(
                row.line,
                row.date,
                minor,
                row.currency,
                row.description,
                name,
                place,
                fingerprint,
                nature,
                category_id,
                row.instalment,
            )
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
    return json.dumps(chunk, default=str, ensure_ascii=False, separators=(",", ":"))


def load(text: str) -> list[Staged]:
    return [Staged(line, date.fromisoformat(day), *rest) for line, day, *rest in json.loads(text)]


def _describer(book: Book, guess: Guess) -> Callable[[str, bool, bool], tuple[str, Nature, int | None, str]]:
    """From a description to its merchant, nature and category, and the letters that identify it."""
    learned = sorted(rules.in_force(book), key=lambda rule: -len(rule.merchant))

    @lru_cache(maxsize=20_000)
    def guessed(name: str, income: bool) -> Category | None:
        found = guess(name, income) if name else None
        return named(found, income) if found else None

    @lru_cache(maxsize=1000)
    def named(name: str, income: bool) -> Category | None:
        return categories.find(book, name, income=income)

    @lru_cache(maxsize=20_000)
    def describe(text: str, is_money_in: bool, is_card: bool) -> tuple[str, Nature, int | None, str]:
        name = merchants.merchant(text)
        nature = merchants.nature(text, is_money_in=is_money_in, is_card=is_card)
        income, said = is_money_in and nature == Nature.PLAIN, words.split(text)
        spaced = f" {' '.join(words.split(name))} | {' '.join(said)} " if learned else ""
        by_rule = (each.category for each in learned if f" {each.merchant} " in spaced)
        category = next((each for each in by_rule if each and each.is_income == income), None)
        if not category and nature in (Nature.PLAIN, Nature.REFUND):
            is_salary = income and "salary" in words.phrases().anywhere(said)
            category = named("salary", True) if is_salary else guessed(name, income)
        return name, nature, category.pk if category else None, "".join(said)

    return describe
