"""One step of an import, or of its undo. The caller holds the transaction and the import's lock."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.functional import cached_property

from accounts.errors import Conflict, Invalid
from finance import accounts, bulk, categories, history, ledger
from finance.access import Actor
from finance.ledger import Draft
from finance.models import (
    Account,
    AccountKind,
    Category,
    ChangeKind,
    EntryChange,
    EntryType,
    ImportedRow,
    Recurring,
    StatementImport,
)
from finance.planning import payments
from finance.statements import destinations, staging
from finance.statements.matching import SOURCE, Matcher, Verdict
from finance.statements.merchants import Nature


def import_next(statement: StatementImport) -> bool:
    """Import its oldest chunk. Gives whether there was one."""
    if not (chunk := statement.chunks.order_by("pk").first()):
        return False
    _Writer(statement).write(staging.load(chunk.rows))
    chunk.delete()
    return True


def undo_next(statement: StatementImport) -> bool:
    """Take back its newest rows. Gives whether there were any."""
    book, actor = statement.book, _actor(statement)
    rows = list(statement.rows.order_by("-pk").values_list("pk", "entry", "made_entry")[: staging.CHUNK])
    if not rows:
        _remove_unused_accounts(statement)
        return False
    ImportedRow.objects.filter(pk__in=[pk for pk, _, _ in rows]).delete()
    made = {entry for _, entry, made_entry in rows if entry and made_entry}
    # A card payment that the other statement lists too stays, and is now that import's.
    vouched = ImportedRow.objects.filter(entry__in=made)
    made -= set(vouched.values_list("entry", flat=True))
    vouched.update(made_entry=True)
    ledger.retract_many(book, actor, made | set(book.entries.filter(part_of__in=made).values_list("pk", flat=True)))
    matched = book.entries.filter(pk__in=[entry for _, entry, made_entry in rows if entry and not made_entry])
    locked = matched.select_for_update().in_bulk()
    changes = EntryChange.objects.filter(
        entry__in=locked, batch=statement.batch, kind=ChangeKind.UPDATED, undoes=None, undone_by=None
    )
    for change in changes.order_by("-pk"):
        change.entry = locked[change.entry_id]
        with suppress(Conflict):  # what its author has changed since is theirs
            history.revert(book, change, actor)
    return True


def account_for(statement: StatementImport, name: str, kind: AccountKind) -> Account:
    """The usual account of this kind, or a new one with this name, which undoing the import removes again."""
    book = statement.book
    if not name and (usual := accounts.find(book, kind=kind)):
        return usual
    known = set(book.accounts.values_list("pk", flat=True))
    account = accounts.create(book, name, kind)
    if account.pk not in known:
        statement.made_accounts.append(account.pk)
    return account


def _actor(statement: StatementImport) -> Actor:
    return Actor(statement.user, SOURCE, statement.thread, batch=statement.batch)


def _remove_unused_accounts(statement: StatementImport) -> None:
    book = statement.book
    for account in book.accounts.live().filter(pk__in=statement.made_accounts).exclude(pk=book.default_account_id or 0):
        either_end = Q(account=account) | Q(to_account=account)
        uses = (
            book.entries.live().filter(either_end),
            book.recurring.live().filter(either_end),
            account.stated_balances.live(),
            account.instalment_plans.live(),
            account.imported_rows,
        )
        if not any(each.exists() for each in uses):
            account.removed_at = timezone.now()
            account.save(update_fields=["removed_at"])


class _Writer:
    def __init__(self, statement: StatementImport) -> None:
        self._statement, self._book, self._actor = statement, statement.book, _actor(statement)
        self._destinations = destinations.as_accounts(self._book, statement.accounts)
        self._usual: dict[AccountKind, Account] = {}

    def write(self, rows: list[staging.Staged]) -> None:
        statement = self._statement
        verdicts = Matcher(self._book, self._destinations, statement.layout, statement.pk).judge(rows)
        new, matched = [each for each in verdicts if each.is_new], [each for each in verdicts if each.is_matched]
        for each in matched:
            if each.entry and each.changes:
                self._correct(each)
        made = ledger.record_many(self._book, self._actor, [(self._draft(each), each.settles) for each in new])
        pairs = [*zip(new, made, strict=True), *((each, each.entry.pk if each.entry else None) for each in matched)]
        bulk.insert(ImportedRow, [self._imported_row(*pair) for pair in pairs], statement_id=statement.pk)
        statement.imported += len(new)
        statement.matched += len(matched)
        statement.duplicates += len(rows) - len(pairs)

    def _imported_row(self, verdict: Verdict, entry_id: int | None) -> dict[str, Any]:
        return {
            "account_id": self._destinations[verdict.row.account].pk,
            "fingerprint": verdict.row.fingerprint,
            "text": verdict.row.text,
            "entry_id": entry_id,
            "made_entry": verdict.is_new,
            "instalment": verdict.instalment,
        }

    def _correct(self, verdict: Verdict) -> None:
        assert verdict.entry
        parts = verdict.entry.parts.live() if "account" in verdict.changes else ()
        with suppress(Invalid):  # then it stays as it was typed
            ledger.update(self._book, self._actor, verdict.entry.pk, **verdict.changes)
            for part in parts:
                ledger.update(self._book, self._actor, part.pk, account=verdict.changes["account"])

    @cached_property
    def _categories(self) -> dict[int | None, Category]:
        return {each.pk: each for each in categories.in_use(self._book)}

    def _other(self, kind: AccountKind) -> Account:
        if kind not in self._usual:
            self._usual[kind] = account_for(self._statement, "", kind)
        return self._usual[kind]

    def _draft(self, verdict: Verdict) -> Draft:
        row = verdict.row
        account, category = self._destinations[row.account], self._categories.get(row.category_id)
        type = EntryType.EXPENSE if row.minor < 0 else EntryType.REFUND if row.nature else EntryType.INCOME
        draft = Draft(type, row.size, row.date, row.merchant, category, account=account)
        if verdict.settles:
            return self._as_payment_of(verdict.settles[0], draft)
        if row.nature == Nature.CASH:
            return self._as_move(row, draft, AccountKind.CASH)
        if row.nature == Nature.CARD_PAYMENT:  # a card's own statement lists it as money in, from the bank
            return self._as_move(row, draft, AccountKind.BANK if row.minor > 0 else AccountKind.CARD)
        return draft

    def _as_payment_of(self, rule: Recurring, draft: Draft) -> Draft:
        is_filed = rule.category and not categories.is_fallback(rule.category.key)
        category = rule.category if is_filed or rule.type == EntryType.TRANSFER else draft.category
        draft = replace(draft, type=EntryType(rule.type), category=category, to_account=rule.to_account)
        return payments.classified(self._book, draft)

    def _as_move(self, row: staging.Staged, draft: Draft, other_kind: AccountKind) -> Draft:
        """Between the statement's account and the usual one of the other kind."""
        if (other := self._other(other_kind)) == draft.account:
            return draft
        if other_kind == AccountKind.CARD:
            return payments.classified(self._book, replace(draft, to_account=other))
        source, target = (other, draft.account) if row.minor > 0 else (draft.account, other)
        return replace(draft, type=EntryType.TRANSFER, category=None, account=source, to_account=target)
