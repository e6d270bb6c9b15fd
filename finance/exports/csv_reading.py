"""Reads Tally's own CSV file. A row that cannot be read is left out, with its reason."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, date, datetime
from typing import Any, NamedTuple, TypeVar

from accounts.errors import Invalid
from finance import built_in, names
from finance.exports import checks, csv_cells
from finance.exports.checks import Fault, refusal
from finance.exports.csv_file import REFERENCE, sign
from finance.exports.layout import AccountRow, CategoryRow, Contents, EntryRow, Skipped
from finance.models import AccountKind, CategoryType, EntryType
from finance.money import currency_code, decimals

_T = TypeVar("_T")
_Cells = Mapping[str, str]

_NEEDED = ("date", "type", "amount", "currency", "account")
_WHOLE_NUMBERS = {"instalments": "instalments", "id": "split_id", "part_of": "part_of"}  # by the row's field
_REFERENCE = re.compile(r"([0-9]{8}T[0-9]{6})([0-9]{6})_([0-9]{8})_([0-9]{1,18})")
_SHARE = re.compile(r"(.{1,100}?) \(([0-9]{1,3})/([0-9]{1,3})\)(?:, |$)")
_BUILT_IN_KEYS = {
    (names.fold(name), category.type == CategoryType.INCOME): key
    for key, category in built_in.CATEGORIES.items()
    for name in category.names.values()
}


class _Reference(NamedTuple):
    created_at: datetime | None = None
    day: date | None = None
    amount_minor: int | None = None


def read(text: str, book_currency: str, date_order: str | None) -> Contents:
    reader = _Reader(text, date_order)
    found, skipped = [], []
    for line, cells in csv_cells.records(text):
        try:
            found.append((reader.entry(cells), line))
        except Fault as fault:
            skipped.append(Skipped(line, str(fault)))
    # As they were made, each whole before its parts.
    found.sort(key=lambda each: (each[0].created_at or datetime.max.replace(tzinfo=UTC), each[0].part_of or 0))
    tables: dict[str, list[Any]] = {"accounts": [*reader.accounts.values()], "categories": reader.categories()}
    checks.check_sizes(tables)
    entries, lines = [entry for entry, _ in found], [line for _, line in found]
    return Contents(reader.book_currency or book_currency, tables, entries, lines, skipped=skipped)


class _Reader:
    def __init__(self, text: str, date_order: str | None) -> None:
        self.accounts: dict[tuple[str, str], AccountRow] = {}
        self._categories: dict[tuple[str, bool], CategoryRow] = {}
        self._own_categories: set[tuple[str, bool]] = set()  # exported with no key, whatever their names
        self.book_currency = ""
        # Rows that still agree with their reference show how the spreadsheet writes dates and numbers.
        self._orders: Counter[str] = Counter({date_order.lower(): checks.MAX_ENTRIES} if date_order else {})
        self._marks: Counter[str] = Counter()
        for count, (_, cells) in enumerate(csv_cells.records(text), 1):
            if count > checks.MAX_ENTRIES:
                raise checks.too_many("rows", checks.MAX_ENTRIES)
            with suppress(Fault):
                reference = _reference(cells)
                _vote(self._orders, csv_cells.dates(cells.get("date", "")), reference.day)
                _vote(self._marks, _minors(cells, "amount", _currency(cells, "currency")), reference.amount_minor)
                self.book_currency = self.book_currency or _currency(cells, "book_currency")

    def entry(self, cells: _Cells) -> EntryRow:
        if missing := [name for name in _NEEDED if not cells.get(name)]:
            raise Fault(f"It has no {missing[0]}.")
        if REFERENCE not in cells and cells.get("source") is None and cells.get("book_currency"):
            raise Fault("It is cut short.")
        reference, type, currency = _reference(cells), cells["type"].upper(), _currency(cells, "currency")
        if sign(type) > 0 and any(number < 0 for number in csv_cells.numbers(cells["amount"]).values()):
            raise Fault("Income and refunds are positive.")
        amount = self._minor(cells, "amount", currency, reference.amount_minor)
        category = None if type == EntryType.TRANSFER else self._category(cells, type == EntryType.INCOME)
        category_type = (cells.get("category_type", "").upper() or category.type) if category else ""
        record = {
            "date": self._date(cells["date"], reference.day),
            "type": type,
            "amount_minor": amount,
            "currency": currency,
            "description": cells.get("description", "").strip(),
            "category": category and category.id,
            "category_type": category_type,
            "account": self._account(cells["account"], cells.get("account_kind")),
            "tags": cells.get("tags", "").replace("#", " ").split(),
            "shares": self._shares(cells.get("shared_with", "")),
            "source": cells.get("source") or "import",
            "created_at": reference.created_at,
            **{name: _whole(cells, column) for name, column in _WHOLE_NUMBERS.items()},
        }
        if cells.get("to_account"):
            record["to_account"] = self._account(cells["to_account"], cells.get("to_account_kind"))
        if reference.amount_minor in (None, amount):  # or else they are those of the amount before it was edited
            record |= self._worth(cells, currency)
        entry: EntryRow = checks.parse(EntryRow, record)
        checks.check_entry(entry, category)
        return entry

    def categories(self) -> list[CategoryRow]:
        """A key counts only while one name has it: a name that was typed over another does not inherit its key."""
        rows = list(self._categories.values())
        claims = Counter(row.key for row in rows)
        for (name, income), row in self._categories.items():
            if (name, income) not in self._own_categories:
                row.key = _BUILT_IN_KEYS.get((name, income)) or (row.key if claims[row.key] == 1 else "")
        return rows

    def _worth(self, cells: _Cells, currency: str) -> dict[str, Any]:
        worth: dict[str, Any] = {}
        if cells.get("cost"):
            cost_currency = _currency(cells, "cost_currency")
            worth |= {"cost_minor": self._minor(cells, "cost", cost_currency), "cost_currency": cost_currency}
        if cells.get("value") and currency != self.book_currency == cells.get("book_currency", "").upper():
            value = self._minor(cells, "value", self.book_currency)
            worth |= {"value_minor": value, "awaits_rate": bool(cells.get("value_is_estimate"))}
        return worth

    def _date(self, cell: str, exported: date | None) -> date:
        if not (readings := csv_cells.dates(cell)):
            raise Fault("Its date cannot be read.")
        if (day := _choose(readings, exported, self._orders)) is None:
            message = f"The date {cell[:20]} can be read with the day or the month first. Say which."
            raise refusal(message, "ambiguous_date", cause="date_order")
        return day

    def _minor(self, cells: _Cells, column: str, currency: str, exported: int | None = None) -> int:
        if not (readings := _minors(cells, column, currency)):
            raise Fault(f"Its {column} is not an amount of {currency}.")
        if (minor := _choose(readings, exported, self._marks)) is None:
            raise Fault(f"Its {column} has a mark that may be for decimals or for thousands.")
        return minor

    def _account(self, name: str, kind: str | None) -> int:
        kind = (kind or "").lower()
        folded = names.fold(name)
        kind = kind or next((each for each in AccountKind if (each, folded) in self.accounts), AccountKind.BANK)
        if (kind, folded) not in self.accounts:
            record = {"id": len(self.accounts) + 1, "name": " ".join(name.split()), "kind": kind}
            self.accounts[kind, folded] = checks.parse(AccountRow, record)
        return self.accounts[kind, folded].id

    def _category(self, cells: _Cells, income: bool) -> CategoryRow:
        name = cells.get("category") or built_in.CATEGORIES["other_income" if income else "other"].names["en"]
        if (identity := (names.fold(name), income)) not in self._categories:
            type = CategoryType.INCOME if income else cells.get("category_type", "").upper() or CategoryType.VARIABLE
            known = built_in.CATEGORIES.get(key := cells.get("category_key", "").lower())
            key = key if known and (known.type == CategoryType.INCOME) == income else ""
            record = {"id": len(self._categories) + 1, "name": " ".join(name.split()), "key": key, "type": type}
            row = checks.parse(CategoryRow, record)
            if (row.type == CategoryType.INCOME) != income:
                raise Fault("Its category_type does not fit its type.")
            self._categories[identity] = row
            if cells.get(REFERENCE) and cells.get("category") and cells.get("category_key") == "":
                self._own_categories.add(identity)
        row = self._categories[identity]
        if cells.get("parent_category") and not row.parent:
            row.parent = self._category({"category": cells["parent_category"], "category_type": row.type}, income).id
        return row

    def _shares(self, cell: str) -> list[dict[str, int]]:
        return [
            {"account": self._account(name, AccountKind.PERSON), "position": int(place) - 1, "parts": int(parts)}
            for name, place, parts in _SHARE.findall(cell)
        ]


def _reference(cells: _Cells) -> _Reference:
    if found := _REFERENCE.fullmatch(cells.get(REFERENCE, "").upper()):
        with suppress(ValueError):
            moment = datetime.fromisoformat(f"{found[1]}.{found[2]}Z")
            return _Reference(moment, date.fromisoformat(found[3]), int(found[4]))
    return _Reference()


def _currency(cells: _Cells, column: str) -> str:
    try:
        return currency_code(cells.get(column, ""))
    except Invalid:
        raise Fault(f"Its {column} is not an ISO code.") from None


def _minors(cells: _Cells, column: str, currency: str) -> dict[str, int]:
    scaled = {
        mark: abs(each).scaleb(decimals(currency)) for mark, each in csv_cells.numbers(cells.get(column, "")).items()
    }
    return {mark: int(minor) for mark, minor in scaled.items() if minor == int(minor)}


def _whole(cells: _Cells, column: str) -> str | None:
    return cells.get(column, "").replace(",", ".") or None


def _vote(votes: Counter[str], readings: Mapping[str, _T], exported: _T | None) -> None:
    agreeing = [way for way, value in readings.items() if value == exported] or list(readings)
    if len(agreeing) == 1:
        votes[agreeing[0]] += 1


def _choose(readings: Mapping[str, _T], exported: _T | None, votes: Counter[str]) -> _T | None:
    """The only reading, or that of the file's other rows, or the one that was exported."""
    if len(values := set(readings.values())) == 1:
        return values.pop()
    if exported in values:
        return exported
    return next((readings[way] for way, _ in votes.most_common() if way in readings), None)
