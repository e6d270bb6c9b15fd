"""Which of a book's accounts each account in a file is."""

from collections.abc import Sequence
from typing import Any, TypedDict

from finance import accounts, built_in, names
from finance.models import Account, AccountKind, Book
from finance.statements.reading.types import Source

_NUMBERED = {
    AccountKind.BANK: {"es": "Cuenta", "en": "Account"},
    AccountKind.CARD: built_in.ACCOUNT_NAMES[AccountKind.CARD],
}


class Destination(TypedDict):
    id: int | None  # None until it is created, on confirming
    name: str
    kind: str
    last_digits: str


def choose(
    book: Book, sources: Sequence[Source], name: str, layout: str, earlier: Sequence[tuple[str, Any]]
) -> list[Destination]:
    """`earlier` has the layout and the destinations of the book's imports, newest first."""
    live = {account.pk: account for account in book.accounts.live()}
    past = [(its_layout, each) for its_layout, listed in earlier for each in listed if each["id"] in live]
    chosen: list[Destination] = []
    for source in sources:
        kind = AccountKind.CARD if source.is_card else AccountKind.BANK
        if name and len(sources) == 1:
            kind = accounts.kind_suggested_by(name) or kind
            # "Santander" on a card's statement is not the bank account of that name.
            account = accounts.find(book, name, kind) or (None if source.is_card else accounts.find(book, name))
            new_name = names.clean(name, field="account")
        else:
            account = _known(source, layout, past, live) or _unclaimed(
                book, source, kind, [*(each for _, each in past), *chosen], live
            )
            new_name = f"{_NUMBERED[kind][book.language]} {source.last_digits}".strip()
        chosen.append(
            Destination(
                id=account.pk if account else None,
                name=account.name if account else new_name,
                kind=account.kind if account else kind,
                last_digits=source.last_digits,
            )
        )
    return chosen


def as_accounts(book: Book, chosen: Sequence[Destination]) -> list[Account]:
    """One that does not exist yet is given unsaved."""
    known = book.accounts.in_bulk([each["id"] for each in chosen if each["id"]])
    return [known.get(each["id"]) or Account(book=book, name=each["name"], kind=each["kind"]) for each in chosen]


def _known(
    source: Source, layout: str, past: Sequence[tuple[str, Destination]], live: dict[int, Account]
) -> Account | None:
    """By its number, or else where the last file like it went."""
    if digits := source.last_digits:
        by_import = (live[each["id"] or 0] for _, each in past if each["last_digits"] == digits)
        by_name = (each for each in live.values() if digits in " ".join([each.name, *each.nicknames]))
        return next(by_import, None) or next(by_name, None)
    alike = (live[each["id"] or 0] for its_layout, each in past if its_layout == layout)
    return next((each for each in alike if (each.kind == AccountKind.CARD) == source.is_card), None)


def _unclaimed(
    book: Book, source: Source, kind: AccountKind, taken: Sequence[Destination], live: dict[int, Account]
) -> Account | None:
    """The usual account of its kind, unless that one is known to have another number."""
    claimed = {each["id"] for each in taken if each["last_digits"] and source.last_digits}
    usual = accounts.find(book, kind=kind)
    if kind == AccountKind.CARD:
        return next(
            (each for each in (usual, *live.values()) if each and each.kind == kind and each.pk not in claimed), None
        )
    return usual if usual and usual.pk not in claimed else None
