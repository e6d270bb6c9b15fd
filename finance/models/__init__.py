from finance.models.books import Account, AccountKind, Book, Category, CategoryType, Membership, StatedBalance
from finance.models.entries import ChangeKind, Entry, EntryChange, EntryType

__all__ = [
    "Account",
    "AccountKind",
    "Book",
    "Category",
    "CategoryType",
    "ChangeKind",
    "Entry",
    "EntryChange",
    "EntryType",
    "Membership",
    "StatedBalance",
]
