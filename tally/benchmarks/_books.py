"""Years of entries in bulk, each with its change, written by the database itself."""

from finance.models import Entry, EntryChange
from tally.benchmarks._database import insert_numbered

_DAYS = 3650


def fill(first: int, end: int, *, user: str) -> None:
    """The entries numbered from `first` to before `end`, spread over ten years. `user` is SQL for their author."""
    book = f"(SELECT book_id FROM finance_membership WHERE user_id = {user})"
    key = "CASE n %% 4 WHEN 0 THEN 'groceries' WHEN 1 THEN 'food' WHEN 2 THEN 'transport' ELSE 'health' END"
    thread = f"'web:' || ({user})"
    insert_numbered(
        Entry,
        range(first, end),
        **dict.fromkeys(["amount_minor", "value_minor"], "500 + n %% 9973"),
        id="n + 1",
        book_id=book,
        author_id=user,
        type="'EXPENSE'",
        currency="'CLP'",
        date=f"date('now', -(n * 7 %% {_DAYS}) || ' days')",
        category_id=f"(SELECT id FROM finance_category WHERE book_id = {book} AND key = {key})",
        category_type="'VARIABLE'",
        account_id=f"(SELECT default_account_id FROM finance_book WHERE id = {book})",
        description="'local' || (n %% 5003)",
        words="' local' || (n %% 5003) || ' '",
        tags="CASE n %% 50 WHEN 0 THEN ' viaje' || (n %% 7) || ' ' ELSE '' END",
        source="'web'",
        thread=thread,
    )
    made = {"entry_id": "n + 1", "user_id": user, "kind": "'created'", "thread": thread}
    insert_numbered(EntryChange, range(first, end), **made, batch="printf('%%032x', n)")
