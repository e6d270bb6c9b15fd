"""The one place that decides whether paying a card, a loan or a person is spending."""

from dataclasses import replace

from finance import categories
from finance.ledger import Draft
from finance.models import AccountKind, Book, EntryType


def classified(book: Book, draft: Draft) -> Draft:
    """An expense that pays an account stays one only on a declared debt with no purchase recorded.

    Anywhere else the purchases were the spending, and the payment is a transfer.
    """
    debt = draft.to_account
    if draft.type != EntryType.EXPENSE or not debt or debt.kind not in AccountKind.owed():
        return draft
    if not debt.is_debt or debt.entries.live().exists():
        return replace(draft, type=EntryType.TRANSFER, category=None, category_type=None)
    if categories.is_unfiled(draft.category):
        return replace(draft, category=categories.lenient(book, "debt", income=False))
    return draft
