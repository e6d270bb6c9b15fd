"""Entries as people give them: by names, with what follows from each. The ledger does the writing."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.errors import Invalid
from finance import accounts, categories, ledger, names, queries, rules
from finance.access import Access
from finance.currencies import valuation
from finance.inputs import BulkEdit, EntryExtras, Patch, Selection, Split, StatedRate, Transaction
from finance.ledger import Draft
from finance.models import AccountKind, Book, Entry, EntryType, Rule
from finance.money import Money, currency_code, entry_amount, minor_amount, plan_amount
from finance.planning import payments, settling

_MAX_SELECTED = 1000


def record(access: Access, draft: Draft, extras: EntryExtras | None = None) -> Entry:
    """Record an entry, and settle the recurring one that it pays."""
    if extras:
        draft = replace(draft, **_extras(access, extras, draft.amount, draft.date))
    if (draft.instalments or 1) > 1 and not draft.account:  # only credit comes in instalments
        draft = replace(draft, account=accounts.find_or_create(access.book, kind=AccountKind.CARD))
    draft, settles = settling.settled_by(access, draft)
    return ledger.record(access.book, access.actor, payments.classified(access.book, draft), settles)


@transaction.atomic
def add(access: Access, given: Patch) -> Entry:
    """An entry whose type, date and category may be left to their defaults."""
    book, type = access.book, given.type or EntryType.EXPENSE
    amount = _amount(given, currency_code(given.currency or book.currency))
    if not amount:
        raise Invalid("Give amount_minor or amount.", field="amount_minor")
    income, description = type == EntryType.INCOME, given.description or ""
    category = None
    if given.category:
        category = categories.exact(book, given.category, given.category_type, income=income)
    elif type != EntryType.TRANSFER:
        category = rules.category_for(book, description, income=income)
    return record(
        access, Draft(type, amount, given.date_iso or access.today, description, category, given.category_type), given
    )


def add_strictly(access: Access, given: Transaction) -> Entry:
    for field in ("category_type", "category"):
        if given.type != EntryType.TRANSFER and not getattr(given, field):
            raise Invalid(f"{field} is required.", field=field)
    return add(access, Patch.model_construct(**given.changes()))


@transaction.atomic
def change(access: Access, entry: Entry, patch: Patch) -> tuple[Entry, Rule | None]:
    """Gives the entry as it now is, and the rule that the correction taught, if any."""
    changed = _patched(access, entry, patch)
    return changed, rules.learn(access, changed, entry.category) if patch.category else None


@transaction.atomic
def change_many(access: Access, given: BulkEdit) -> list[Entry]:
    return [_patched(access, entry, given.patch) for entry in _selected(access, given)]


@transaction.atomic
def delete(access: Access, entry: Entry) -> Entry:
    """A share of a split bill takes what the others owe along with it."""
    for transfer in _rest_of_bill(entry):
        ledger.delete(access.book, access.actor, transfer.pk)
    return ledger.delete(access.book, access.actor, entry.pk)


@transaction.atomic
def delete_many(access: Access, given: Selection) -> list[Entry]:
    selected = _selected(access, given)
    gone_with_their_bill = {
        entry.pk for entry in selected if entry.type == EntryType.TRANSFER and entry.part_of in selected
    }
    return [delete(access, entry) for entry in selected if entry.pk not in gone_with_their_bill]


@transaction.atomic
def split(access: Access, entry_id: int, given: Split) -> list[Entry]:
    """One purchase across categories. The entry keeps what the parts leave, or else the first part."""
    book, actor = access.book, access.actor
    entry = ledger.access_entry(book, entry_id, lock=True)
    if entry.type == EntryType.TRANSFER:
        raise Invalid("A transfer has no category to split.", field="transaction_id")
    income = entry.type == EntryType.INCOME
    parts = [
        (
            entry_amount(part.amount, entry.currency, field="parts"),
            categories.lenient(book, part.category, income=income),
        )
        for part in given.parts
    ]
    rest = entry.amount_minor - sum(amount.minor for amount, _category in parts)
    if rest < 0:
        raise Invalid(_("The parts add up to more than the entry."), field="parts", reason="parts_exceed")
    kept, category = (Money(rest, entry.currency), entry.category) if rest else parts.pop(0)
    whole = ledger.draft_of(entry)
    made = []
    for amount, its_category in parts:
        draft = replace(
            whole, amount=amount, category=its_category, category_type=None, cost=ledger.cost_of_part(entry, amount)
        )
        made.append(ledger.record(book, actor, draft, part_of=entry))
    cost = entry.cost and Money(entry.cost.minor - sum(each.cost_minor or 0 for each in made), entry.cost.currency)
    return [ledger.update(book, actor, entry.pk, amount=kept, category=category, cost=cost), *made]


def _patched(access: Access, entry: Entry, patch: Patch) -> Entry:
    book = access.book
    currency = currency_code(patch.currency or entry.currency)
    amount = _amount(patch, currency) or (entry_amount(entry.amount.major, currency) if patch.currency else None)
    changes: dict[str, Any] = {"type": patch.type, "amount": amount, "category_type": patch.category_type}
    changes |= {"description": patch.description, "date": patch.date_iso}
    changes |= _extras(access, patch, amount or entry.amount, patch.date_iso or entry.date)
    if patch.category:
        income = (patch.type or entry.type) == EntryType.INCOME
        changes["category"] = categories.exact(book, patch.category, patch.category_type, income=income)
    if patch.add_tags or patch.remove_tags:
        tags = {*map(names.tag, [*changes.get("tags", entry.tags.split()), *(patch.add_tags or ())])}
        changes["tags"] = tuple(tags - {*map(names.tag, patch.remove_tags or ())})
    if (patch.instalments or 1) > 1 and "account" not in changes and entry.account == book.default_account:
        changes["account"] = accounts.find_or_create(book, kind=AccountKind.CARD)
    if not (changes := {name: value for name, value in changes.items() if value is not None}):
        raise Invalid(_("The patch changes no field."), field="patch")
    if debt := changes.get("to_account"):
        paying = replace(ledger.draft_of(entry), type=patch.type or EntryType(entry.type), to_account=debt)
        if payments.classified(book, paying).type != paying.type:
            changes |= {"type": EntryType.TRANSFER, "category": None, "category_type": None}
    if common := {name: value for name, value in changes.items() if name in ("date", "account", "description", "tags")}:
        for transfer in _rest_of_bill(entry):
            ledger.update(book, access.actor, transfer.pk, **common)
    return ledger.update(book, access.actor, entry.pk, **changes)


def _rest_of_bill(entry: Entry) -> list[Entry]:
    return list(entry.parts.live().filter(type=EntryType.TRANSFER))


def _extras(access: Access, given: EntryExtras, amount: Money, day: date) -> dict[str, Any]:
    book = access.book
    extras: dict[str, Any] = {}
    if given.account or given.account_kind:
        kind = given.account_kind or (AccountKind.CARD if _is_new_credit(book, given) else None)
        extras["account"] = accounts.find_or_create(book, given.account, kind)
    if given.to_account or given.to_account_kind:
        extras["to_account"] = accounts.find_or_create(book, given.to_account, given.to_account_kind)
    if given.tags is not None:
        extras["tags"] = tuple(given.tags)
    if given.instalments:
        extras["instalments"] = given.instalments
    if given.cost is not None:
        extras["cost"] = entry_amount(given.cost, book.currency, field="cost")
    elif given.rate and amount.currency != book.currency:
        extras["cost"] = cost = amount.converted(given.rate, book.currency)
        plan_amount(cost.minor, book.currency, field="rate", zero=True)
        valuation.state_rate(
            access, StatedRate.model_construct(currency=amount.currency, rate=given.rate, date_iso=day)
        )
    return extras


def _is_new_credit(book: Book, given: EntryExtras) -> bool:
    return (given.instalments or 1) > 1 and not accounts.find(book, given.account or "")


def _amount(given: Patch, currency: str) -> Money | None:
    if given.amount_minor is None:
        return None if given.amount is None else entry_amount(given.amount, currency)
    if given.amount is not None:
        raise Invalid("Give amount or amount_minor, not both.", field="amount")
    return minor_amount(given.amount_minor, currency)


def _selected(access: Access, given: Selection) -> list[Entry]:
    if given.ids is not None and not given.where:
        return [ledger.access_entry(access.book, pk) for pk in sorted(set(given.ids))]
    if given.ids is not None or not (given.where and given.where.changes()):
        raise Invalid("Give either ids, or a filter that is not empty.", field="where")
    found = list(queries.scope(access, given.where).selected.with_names().order_by("pk")[: _MAX_SELECTED + 1])
    if len(found) > _MAX_SELECTED:
        raise Invalid(f"The filter matches more than {_MAX_SELECTED:,} entries.", field="where", reason="too_many")
    return found
