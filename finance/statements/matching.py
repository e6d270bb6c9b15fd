"""Decides, for each row of a statement, whether the book has it already. It writes nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum
from django.utils.functional import cached_property

from finance import accounts, bulk, categories
from finance.models import Account, AccountKind, Book, Entry, EntryType, ImportedRow, Recurring
from finance.statements import merchants
from finance.statements.merchants import Nature
from finance.statements.reading.cells import words
from finance.statements.schedules import Schedules
from finance.statements.staging import CHUNK, Staged

SOURCE = "import"

_WINDOW = 4  # days between a purchase and its posting, or between the two ends of a payment
_GAPS = [timedelta(sign * days) for days in range(_WINDOW + 1) for sign in ((-1, 1) if days else (1,))]
_MOST_TRIED = 20  # for one row, of the entries with its amount on one day
_RATE_SPREAD = 0.06  # a bank's rate and its fee, against the day's rate


@dataclass(slots=True)
class Verdict:
    row: Staged
    is_duplicate: bool = False
    entry: Entry | None = None  # that the row was matched to
    changes: dict[str, Any] = field(default_factory=dict)  # what the statement knows better than that entry
    instalment: str = ""
    settles: tuple[Recurring, date] | None = None  # for a new entry

    @property
    def is_matched(self) -> bool:
        return bool(self.entry or self.instalment)

    @property
    def is_new(self) -> bool:
        return not (self.is_duplicate or self.entry or self.instalment)

    @property
    def outcome(self) -> str:
        if self.is_duplicate:
            return "duplicate"
        return "matched" if self.is_matched else "new"


class _Listing(NamedTuple):
    """A row of an earlier statement."""

    account_id: int
    text: str


@dataclass(slots=True)
class _Candidate:
    entry: Entry
    whole_minor: int  # its amount before any split
    is_claimed: bool  # a file of this layout has listed it for this account
    listings: list[_Listing] = field(default_factory=list)


class Matcher:
    def __init__(self, book: Book, destinations: Sequence[Account], layout: str, import_id: int | None = None) -> None:
        self._book, self._destinations, self._layout, self._import_id = book, destinations, layout, import_id
        self._schedules = Schedules(book)
        self._taken: set[tuple[int, int]] = set()  # an entry, and the file's account that has matched it

    def judge(self, rows: Sequence[Staged]) -> list[Verdict]:
        verdicts = [Verdict(row) for row in rows]
        for place, account in enumerate(self._destinations):
            own = [each for each in verdicts if each.row.account == place]
            known = self._known(account, [each.row.fingerprint for each in own]) if own else set()
            for each in own:
                each.is_duplicate = each.row.fingerprint in known
            if new := [each for each in own if each.is_new]:
                self._match_entries(account, new, known)
                self._match_plans(account, [each for each in new if each.is_new])
        return verdicts

    @cached_property
    def _accounts(self) -> dict[int, Account]:
        return self._book.accounts.in_bulk()

    def _known(self, account: Account, fingerprints: list[int]) -> set[int]:
        # An account that was merged into another is removed, and keeps its rows.
        where = [pk for pk, each in self._accounts.items() if pk == account.pk or each.removed_at]
        found = ImportedRow.objects.filter(account__in=where, fingerprint__in=bulk.among(fingerprints))
        return set(found.values_list("fingerprint", flat=True))

    def _match_entries(self, account: Account, verdicts: list[Verdict], known: set[int]) -> None:
        """The same amount within a few days, nearest first. An entry serves one row."""
        by_amount: dict[tuple[int, str, date], list[_Candidate]] = defaultdict(list)
        foreign: dict[date, list[_Candidate]] = defaultdict(list)
        for candidate in self._candidates(account, [each.row for each in verdicts], known):
            entry = candidate.entry
            for amount in {entry.amount_minor, candidate.whole_minor}:
                by_amount[amount, entry.currency, entry.date].append(candidate)
            if entry.currency != self._book.currency and entry.value_minor:
                by_amount[entry.value_minor, self._book.currency, entry.date].append(candidate)
                foreign[entry.date].append(candidate)
        amounts = {amount for amount, _, _ in by_amount}
        hopeful = [each for each in verdicts if foreign or abs(each.row.minor) in amounts]
        for gap in _GAPS:
            for verdict in filter(lambda each: each.is_new, hopeful):
                row = verdict.row
                alike = by_amount.get((abs(row.minor), row.currency, row.date + gap), [])
                converted = [each for each in foreign.get(row.date + gap, ()) if self._cost_about(each.entry, row)]
                if alike or converted:
                    self._take_first(verdict, account, [*alike, *converted])

    def _candidates(self, account: Account, rows: list[Staged], known: set[int]) -> list[_Candidate]:
        """Entries near these rows that no other row of this file stands for. The claimed ones come last."""
        days = min(row.date for row in rows) + min(_GAPS), max(row.date for row in rows) + max(_GAPS)
        near = self._book.entries.live().filter(date__range=days)
        split = near.filter(part_of__isnull=False).values_list("part_of").annotate(rest=Sum("amount_minor"))
        rests = dict(split)
        likely = Q(amount_minor__in=bulk.among({abs(row.minor) for row in rows})) | Q(pk__in=rests)
        if any(row.currency == self._book.currency for row in rows):
            likely |= ~Q(currency=self._book.currency)
        claims = self._claims(account)
        spoken_for = claims.filter(Q(fingerprint__in=bulk.among(known)) | Q(of_import=self._import_id or 0))
        free = near.filter(likely, ~Exists(spoken_for), part_of=None).annotate(is_claimed=Exists(claims))
        found: dict[int, _Candidate] = {}
        claimed = 0
        for entry in free.order_by("is_claimed", "pk").iterator():
            is_claimed: bool = entry.is_claimed  # type: ignore[attr-defined]
            claimed += is_claimed
            if claimed > CHUNK:  # more than these rows could take
                break
            found[entry.pk] = _Candidate(entry, entry.amount_minor + rests.get(entry.pk, 0), is_claimed)
        listings = ImportedRow.objects.filter(entry__in=list(found))
        for entry_id, account_id, text in listings.values_list("entry", "account", "text"):
            found[entry_id].listings.append(_Listing(account_id, text))
        return list(found.values())

    def _claims(self, account: Account) -> QuerySet[ImportedRow]:
        """For a subquery: the rows of this account, in files of this layout, that stand for an entry."""
        rows = ImportedRow.objects.filter(entry=OuterRef("pk"), statement__layout=self._layout)
        # Adding zero hides a column's index. SQLite would rather take those, and read a whole import for each entry.
        rows = rows.alias(of_account=F("account") + 0, of_import=F("statement") + 0)
        return rows.filter(of_account=account.pk or 0)

    def _cost_about(self, entry: Entry, row: Staged) -> bool:
        value = entry.value_minor or 0
        is_near = row.currency == self._book.currency and abs(abs(row.minor) - value) <= _RATE_SPREAD * value
        return is_near and _share_a_word(entry, row)

    def _take_first(self, verdict: Verdict, account: Account, candidates: list[_Candidate]) -> None:
        row = verdict.row
        free = [each for each in candidates if (each.entry.pk, row.account) not in self._taken]
        free = [each for each in free[:_MOST_TRIED] if not each.is_claimed or _is_reworded(each, row)]
        if len(free) > 1:
            free.sort(key=lambda each: not _share_a_word(each.entry, row))
        for candidate in free:
            entry = candidate.entry
            if (changes := self._as_the_same(candidate, row, account)) is not None:
                if entry.currency != row.currency and entry.value_minor != abs(row.minor):
                    changes["cost"] = row.size
                verdict.entry, verdict.changes = entry, changes
                self._taken.add((entry.pk, row.account))
                return

    def _as_the_same(self, candidate: _Candidate, row: Staged, account: Account) -> dict[str, Any] | None:
        """What must change in the entry for it to be this row, or None if it cannot be."""
        entry = candidate.entry
        takes_money_out = entry.type in (EntryType.EXPENSE, EntryType.TRANSFER)
        if takes_money_out == (row.minor < 0):
            end, own, other = "account", entry.account_id, entry.to_account_id
        elif row.minor > 0 and entry.to_account_id:
            end, own, other = "to_account", entry.to_account_id, entry.account_id
        elif row.nature == Nature.CARD_PAYMENT and row.minor > 0 and self._may_be_a_card_payment(entry):
            return {"type": EntryType.TRANSFER, "to_account": account}
        else:
            return None
        is_on_a_statement = any(each.account_id == own for each in candidate.listings)
        if own == account.pk:  # if on a statement, then in another format, whose words and dates may differ
            return {} if not is_on_a_statement or entry.date == row.date or _share_a_word(entry, row) else None
        was_assumed = own == self._book.default_account_id and end == "account"
        if self._accounts[own].kind == AccountKind.CARD:
            was_assumed |= accounts.is_generic(self._accounts[own].name)
            was_assumed |= entry.source == SOURCE and row.nature == Nature.CARD_PAYMENT and end == "to_account"
        if end == "to_account" and account.kind != AccountKind.CARD:
            return None
        is_other_end = other is not None and other == account.pk
        return {end: account} if was_assumed and not is_on_a_statement and not is_other_end else None

    def _may_be_a_card_payment(self, entry: Entry) -> bool:
        """An expense from a bank account whose own statement did not say what it paid."""
        key = entry.category.key if entry.category else ""
        is_unexplained = categories.is_fallback(key) or key == "debt"
        return (
            entry.type == EntryType.EXPENSE
            and is_unexplained
            and self._accounts[entry.account_id].kind == AccountKind.BANK
        )

    def _match_plans(self, account: Account, verdicts: list[Verdict]) -> None:
        for verdict in () if self._schedules.are_empty else verdicts:
            row = verdict.row
            if instalment := self._schedules.instalment(row, account):
                verdict.instalment = instalment
            elif due := self._schedules.due(row, account):
                if due.entry:
                    verdict.entry, verdict.changes = due.entry, due.changes
                else:
                    verdict.settles = due.rule, due.day


def _is_reworded(candidate: _Candidate, row: Staged) -> bool:
    """Whether the row is one that was imported before with more words or fewer, as a bank's later file may have it."""
    said = set(words.split(row.text))
    earlier = (set(words.split(each.text)) for each in candidate.listings)
    return candidate.entry.date == row.date and any(each < said or each > said for each in earlier)


def _share_a_word(entry: Entry, row: Staged) -> bool:
    return not merchants.keywords(entry.description).isdisjoint(merchants.keywords(row.text))
