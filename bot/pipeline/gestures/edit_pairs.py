"""Pairs the entries that a message made with those that its edit states, and finds what differs."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self
from uuid import UUID

from bot.language import Call
from finance import accounts, categories, names
from finance.models import Book, ChangeKind, Entry
from finance.money import Money


@dataclass(frozen=True)
class Stated:
    """An entry as this message last had it, whatever other messages and buttons have done to it since."""

    entry: Entry
    fields: Mapping[str, Any]

    @classmethod
    def of(cls, entry: Entry, own_batches: Collection[UUID]) -> Self | None:
        """None for an entry that an earlier edit dropped."""
        changes = list(entry.changes.order_by("pk"))
        if changes[-1].kind == ChangeKind.DELETED and changes[-1].batch in own_batches:
            return None
        own = [
            each
            for each in changes
            if each.kind == ChangeKind.CREATED or (each.batch in own_batches and not each.undoes_id)
        ]
        return cls(entry, {name: value for change in own for name, value in change.after.items()})

    def has_description(self, call: Call) -> bool:
        return names.fold(call.arguments.get("description", "")) == names.fold(self.fields["description"])

    def has_amount(self, call: Call) -> bool:
        amount = Money(self.fields["amount_minor"], self.fields["currency"]).major
        return Decimal(call.arguments.get("amount", amount)) == amount

    def patch(self, book: Book, call: Call) -> dict[str, Any]:
        """Only what the edit changed, so that mending a typo does not undo a later correction."""
        new, old = call.arguments, self.fields
        patch = {name: new[name] for name in ("cost", "rate") if name in new}
        currency, type = new.get("currency", book.currency), new.get("type", "EXPENSE")
        if "amount" in new and not (self.has_amount(call) and currency == old["currency"]):
            patch |= {"amount": new["amount"], "currency": currency}
        if new.get("description", old["description"]) != old["description"]:
            patch["description"] = new["description"]
        if new.get("posted_at", old["date"]) != old["date"]:
            patch["date_iso"] = new["posted_at"]
        if type != old["type"]:
            patch["type"] = type
        if (name := new.get("category")) and self._is_refiled(book, call, name):
            patch["category"] = name
        if (new.get("instalments") or 1) != (old["instalments"] or 1):
            patch["instalments"] = new.get("instalments", 1)
        if sorted(map(names.tag, new.get("tags", ()))) != old["tags"].split():
            patch["tags"] = new.get("tags", [])
        return patch | self._moved(book, new, "account") | self._moved(book, new, "to_account")

    def _is_refiled(self, book: Book, call: Call, name: str) -> bool:
        category = categories.find(book, name)
        differs = not category or category.pk != self.fields["category_id"]
        return differs and not (categories.is_fallback(name) and self.has_description(call))

    def _moved(self, book: Book, new: Mapping[str, Any], side: str) -> dict[str, Any]:
        named = {key: new[key] for key in (side, f"{side}_kind") if key in new}
        account = accounts.find(book, new.get(side, ""), new.get(f"{side}_kind")) if named else None
        return {} if account and account.pk == self.fields[f"{side}_id"] else named


def pair(stated: Sequence[Stated], calls: Sequence[Call]) -> Iterator[tuple[Stated | None, Call | None]]:
    """The closest go first: alike in description and amount, in description, in amount, and then by position."""
    left, right = list(stated), list(calls)
    for wanted in ((True, True), (True, False), (False, True), (False, False)):
        for each in list(left):
            alike = (call for call in right if (each.has_description(call), each.has_amount(call)) == wanted)
            if call := next(alike, None):
                left.remove(each)
                right.remove(call)
                yield each, call
    yield from ((each, None) for each in left)
    yield from ((None, call) for call in right)
