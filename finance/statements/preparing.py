"""Reads a file for a book, and works out what importing it would do. It is slow, and writes nothing."""

import re
import threading
from dataclasses import dataclass, replace
from typing import Any

from accounts.connections import release_connection
from accounts.errors import Invalid
from finance import accounts, books, exports
from finance.access import Access
from finance.models import AccountKind, Book, ImportStatus
from finance.money import currency_code
from finance.periods import YEARS, YEARS_RULE
from finance.statements import destinations, own_files, previews, staging
from finance.statements.destinations import Destination
from finance.statements.reading.types import DATE_ORDERS, DIRECTIONS, MAX_BYTES, Answers, Hints, Skipped
from finance.statements.staging import Guess, Staged

_REMEMBERED = ("date_order", "direction")  # a year or a currency may be true of one file only
_MOST_EARLIER = 200
_MOST_ACCOUNTS = 50

_readers = threading.BoundedSemaphore(2)  # in one process, since the largest files take hundreds of megabytes


@dataclass(frozen=True)
class Prepared:
    format: str
    layout: str
    answers: dict[str, str]
    accounts: list[Destination]
    rows: list[Staged]  # in the file's order
    skipped: list[Skipped]
    preview: dict[str, Any]
    own_file: bytes = b""  # one of Tally's exports, which is kept whole


def prepare(
    access: Access, data: bytes, guess: Guess, answers: Answers | None = None, *, own_limit: int = MAX_BYTES
) -> Prepared:
    """Call it outside any transaction. Raises `Unclear` with the one question to ask, or `Unreadable`.

    `own_limit` is the size up to which one of Tally's own exports is taken.
    """
    answers = _checked(access.book, answers or Answers())
    release_connection()
    with _readers:
        if len(data) <= own_limit and exports.recognises(data):
            return _prepare_own(access, data, answers)
        return _prepare(access, data, guess, answers)


def _prepare_own(access: Access, data: bytes, answers: Answers) -> Prepared:
    found, rows, skipped = own_files.try_out(access, data, answers.date_order)
    preview = previews.summary(rows, skipped) | {
        "imported": found.imported,
        "duplicates": found.duplicates,
        "added": found.added,
    }
    kept = {"date_order": answers.date_order} if answers.date_order else {}
    return Prepared(own_files.FORMAT, own_files.FORMAT, kept, [], rows, skipped, preview, data)


def _prepare(access: Access, data: bytes, guess: Guess, answers: Answers) -> Prepared:
    from finance.statements.reading import formats  # the readers load only when a file comes

    book = access.book
    books.with_categories(book)
    standing = book.imports.filter(status__in=[ImportStatus.RUNNING, ImportStatus.DONE, ImportStatus.FAILED])
    earlier = list(standing.order_by("-pk").values_list("layout", "accounts", "answers")[:_MOST_EARLIER])

    def remembered(layout: str) -> Answers:
        return Answers(
            **{key: value for each, _, said in earlier[::-1] if each == layout for key, value in said.items()}
        )

    named = accounts.find(book, answers.account) if answers.account else None
    kind = named.kind if named else accounts.kind_suggested_by(answers.account)
    release_connection()
    statement = formats.read(
        data, Hints(access.user.locale, book.currency, access.today, answers, remembered, kind == AccountKind.CARD)
    )
    sources = list(dict.fromkeys(row.source for row in statement.rows))
    if len(sources) > _MOST_ACCOUNTS:
        raise Invalid(
            f"The file holds more than {_MOST_ACCOUNTS} accounts.",
            field="file",
            cause="format",
            reason="too_many_accounts",
        )
    chosen = destinations.choose(book, sources, answers.account, statement.layout, [each[:2] for each in earlier])
    rows = staging.stage(book, statement, dict(zip(sources, chosen, strict=True)), guess)
    statement.rows.clear()
    statement.skipped.sort()
    kept = {name: value for name in _REMEMBERED if (value := getattr(answers, name))}
    preview = previews.of_statement(book, statement, rows, destinations.as_accounts(book, chosen))
    return Prepared(statement.format, statement.layout, kept, chosen, rows, statement.skipped, preview)


def _checked(book: Book, answers: Answers) -> Answers:
    if re.fullmatch(r"[0-9]{1,18}", answers.account) and (
        by_id := book.accounts.live().filter(pk=answers.account).first()
    ):
        answers = replace(answers, account=by_id.name)
    for name, allowed in (("date_order", DATE_ORDERS), ("direction", DIRECTIONS)):
        if getattr(answers, name) not in ("", *allowed):
            raise Invalid(f"{name} is one of: {', '.join(allowed)}.", field=name)
    if answers.year is not None and answers.year not in YEARS[1:]:
        raise Invalid(f"{YEARS_RULE}.", field="year")
    return replace(answers, currency=currency_code(answers.currency)) if answers.currency else answers
