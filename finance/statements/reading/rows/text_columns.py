"""Finds the columns that describe a table's movements."""

import re

from finance.statements.reading.cells import dates, words
from finance.statements.reading.rows.columns import Column, Columns, share_of_marks
from finance.statements.reading.types import Exact

_TEXT_ROLES = ("payee", "description", "memo", "kind")
_WORD = re.compile(r"[^\W\d_]{2}")


def choose(found: Columns, rest: list[Column]) -> None:
    def is_text(text: str) -> bool:
        return not isinstance(text, Exact) and bool(_WORD.search(text) or not text.isascii()) and not dates.parse(text)

    def names_payees(column: Column) -> bool:
        """Some have no word in their names, as "H&M" has not. A column of their numbers has no letter at all."""
        has_letters = any(letter.isalpha() for text in column.filled for letter in text)
        return column.roles == {"payee"} and has_letters

    def variety(column: Column) -> int:
        return sum(len(_WORD.findall(text[:60])) for text in set(column.filled) if " " in text or text.isalpha())

    wordy = [each for each in rest if each.mostly(is_text) or "description" in each.roles or names_payees(each)]
    wordy = [each for each in wordy if "other" not in each.roles or "description" in each.roles]
    if len(wordy) > 1:
        wordy = [each for each in wordy if each.index != found.direction or share_of_marks(each) < 1]
    by_role: dict[str, list[Column]] = {role: [] for role in (*_TEXT_ROLES, "")}
    for column in wordy:
        role = next((role for role in _TEXT_ROLES if role in column.roles), "")
        is_a_code = column.roles & {"identifier", "account"} and role != "description"
        by_role["" if is_a_code else role].append(column)
    # A description that is the same on every row is the account's, and one with no spaces is a reference.
    telling = [each for each in by_role["description"] if len(set(each.filled)) > 1 and variety(each)]
    main = by_role["payee"][:2] + (telling or by_role["description"])[:3]
    if not by_role["payee"]:
        main = [each for each in by_role["memo"] if words.split(each.header) == ("name",)] + main
    unnamed = sorted(by_role["kind"] + by_role[""], key=variety, reverse=True)
    main = main or by_role["memo"][:2] or unnamed[:1]
    if main and not by_role["payee"]:  # a description may say only "Withdrawal", and the memo say where
        most = max(len(set(each.filled)) for each in main)
        fuller = (each for each in by_role["memo"] + by_role["kind"] if len(set(each.filled)) >= max(2 * most, 3))
        added = [each for each in fuller if variety(each) > variety(main[0])][:1]
        main = sorted(main + added, key=lambda each: each.index) if added else main
    found.texts = [each.index for each in main]
    if len(main) > 1 and len(main[0].cells) > 2:  # of a payer and a payee, one is always the person
        on_each_row = set.intersection(*map(set, zip(main[0].cells, main[1].cells, strict=True)))
        found.own_name = next((name for name in on_each_row if name in main[0].cells and name in main[1].cells), "")
    found.spare_texts = [each.index for each in by_role["memo"] + unnamed if each not in main]
