"""A receipt's merchant, date and total.

`figures` finds each amount with the words before it, `labels` says what those words make it, and `totals` picks
the total and checks it against the rest. `origins`, `dates` and `merchants` read the remainder.
"""

from bot.media.receipts.reading import Receipt, from_lines, read

__all__ = ["Receipt", "from_lines", "read"]
