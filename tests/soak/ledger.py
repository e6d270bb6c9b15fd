"""What a person's ledger should hold. It is the soak's second opinion, so it imports nothing of Tally."""

from typing import NamedTuple

_SPENDING = {"EXPENSE": 1, "REFUND": -1}


class Entry(NamedTuple):
    """Its fields are named as in GET /api/users/transactions."""

    type: str
    amount_minor: int
    date: str
    category_key: str | None


class Ledger:
    """Each change gives the amounts that a reply to it must show."""

    def __init__(self):
        self.entries = []  # in the order in which they were recorded
        self._before_last_change = []

    def record(self, *entries):
        self._change([*self.entries, *entries])
        return {entry.amount_minor for entry in entries}

    def correct(self, amount_minor, position=-1):
        entries = list(self.entries)
        entries[position] = entries[position]._replace(amount_minor=amount_minor)
        self._change(entries)
        return {amount_minor}

    def undo(self):
        restored, removed = (
            {entry.amount_minor for entry in one if entry not in other}
            for one, other in ((self._before_last_change, self.entries), (self.entries, self._before_last_change))
        )
        self.entries = self._before_last_change
        return restored or removed

    def spent_in(self, month):
        of_the_month = (entry for entry in self.entries if entry.date.startswith(month))
        return sum(_SPENDING.get(entry.type, 0) * entry.amount_minor for entry in of_the_month)

    def _change(self, entries):
        self._before_last_change, self.entries = self.entries, entries
