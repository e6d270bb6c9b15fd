"""Settles which of a table's amounts are money in: by their columns, their marks, the balance, or their words."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.functional import cached_property

from finance.statements.reading.cells import words
from finance.statements.reading.cells.amounts import Figure
from finance.statements.reading.rows import balances
from finance.statements.reading.rows.columns import Columns, cell, marked_side
from finance.statements.reading.rows.movements import Movement
from finance.statements.reading.types import DIRECTIONS, Hints, Statement, Unclear

_IN = {"money_in", "salary", "refund"}
_TO_A_CARD = {"card_thanks", "card_payment", "autopay", "payment"}
_MOST_VOTERS = 2000


@dataclass
class Director:
    header: list[str]
    columns: Columns
    movements: list[Movement]
    mark: str
    opening: Decimal | None
    is_card: bool  # becomes true if the amounts turn out to be listed as a card's are
    hints: Hints
    statement: Statement

    def amounts(self) -> list[Decimal]:
        """Each movement's amount, with money in positive."""
        if not self.columns.amounts:
            return self._from_two_columns()
        figures = [next(each for each in movement.figures if each and not each.is_zero) for movement in self.movements]
        values = [figure.value(self.mark) for figure in figures]
        if sides := self._stated_sides(figures):
            return [side * abs(value) for side, value in zip(sides, values, strict=True)]
        if any(value < 0 for value in values):
            polarity = self._polarity(values)
            self.is_card |= polarity < 0
            return [polarity * value for value in values]
        return [side * value for side, value in zip(self._unsigned_sides(values), values, strict=True)]

    @cached_property
    def balances(self) -> list[Decimal | None]:
        return [each.balance and (each.balance.side or 1) * each.balance.value(self.mark) for each in self.movements]

    @cached_property
    def has_card_column(self) -> bool:
        """Whether each row says which card it was on, and the file has nothing of an account's."""
        cues = {tag for each in self.header for tag in words.phrases().longest(words.header_words(each))}
        return "card_column" in cues and self.columns.balance is None and not cues & {"bank_title", "bank_column"}

    def _from_two_columns(self) -> list[Decimal]:
        sides = [side for side, index in ((-1, self.columns.debit), (1, self.columns.credit)) if index is not None]
        totals = [Decimal()] * len(self.movements)
        for position, side in enumerate(sides):
            figures = [movement.figures[position] for movement in self.movements]
            values = [figure.value(self.mark) if figure else Decimal() for figure in figures]
            # Banks disagree on the sign in such a column. The rarer sign in it is a reversal.
            usual = -1 if sum(value < 0 for value in values) > sum(value > 0 for value in values) else 1
            totals = [total + side * usual * value for total, value in zip(totals, values, strict=True)]
        if not self.columns.is_pair_unnamed:
            return totals
        signs = [{figure.sign for each in self.movements if (figure := each.figures[at])} for at in (0, 1)]
        by_sign = (-1 in signs[0]) - (-1 in signs[1])
        if by_sign and self._is_card_shaped([by_sign * total for total in totals]):
            by_sign, self.is_card = -by_sign, True
        polarity = by_sign or self._by_balance(totals) or self._by_words(totals) or -self._answer()
        return [polarity * total for total in totals]

    def _stated_sides(self, figures: Sequence[Figure]) -> list[int] | None:
        """From a mark on each amount, a column of directions, or the sections' headings."""
        has_minus = any(figure.sign < 0 for figure in figures)
        has_plus = any(figure.sign > 0 for figure in figures)
        if marks := {figure.side for figure in figures} - {0}:
            unmarked = -sum(marks)  # where only credits are marked, the rest are debits
            return [figure.side or (-1 if figure.sign < 0 else unmarked or 1) for figure in figures]
        if has_minus and not all(figure.sign < 0 for figure in figures):
            return None
        if all(self._marks):
            return self._marks
        if has_minus:
            return None
        if has_plus and not (self.is_card and all(figure.sign for figure in figures)):
            return [figure.sign or -1 for figure in figures]
        headings = [movement.heading for movement in self.movements]
        are_telling = all(headings) and (len(set(headings)) > 1 or not self.is_card)
        return headings if are_telling and not any(self.balances) else None

    @cached_property
    def _marks(self) -> list[int]:
        texts = [cell(movement.cells, self.columns.direction).upper() for movement in self.movements]
        sides = {text: marked_side(text) for text in set(texts)}
        known = set(sides.values()) - {0}
        if "C" in sides:
            header = words.header_words(cell(self.header, self.columns.direction))
            is_cargo = "A" in sides or (not known and ("cargo" in header or header == ("c", "a")))
            sides["C"] = -1 if is_cargo else 1 if known or {"credit", "credito", "cr", "d"} & set(header) else 0
        elif "" in sides and len(sides) == 2 and len(known) == 1:
            sides[""] = -known.pop()
        return [sides[text] for text in texts]

    def _polarity(self, values: list[Decimal]) -> int:
        """1 if the signs are an account's, with spending negative, and -1 if they are the other way round."""
        if self.hints.answers.direction:
            return self._answer()
        stated = [mark or each.heading for mark, each in zip(self._marks, self.movements, strict=True)]
        by_marks = _verdict([side * value for side, value in zip(stated, values, strict=True)])
        if polarity := by_marks or -self._is_card_shaped(values):
            return polarity
        if polarity := (0 if self.is_card else max(self._by_balance(values), 0)) or self._by_words(values):
            return polarity
        negative = [movement for movement, value in zip(self.movements, values, strict=True) if value < 0]
        positive = len(values) - len(negative)
        if self.is_card or self.has_card_column:
            return -1 if positive > len(negative) else 1
        if positive < 3 * len(negative) or positive < 4:
            return 1
        if all(words.cues(movement.text) & _TO_A_CARD for movement in negative[:_MOST_VOTERS]):
            self.statement.warn("direction_assumed")
            return -1
        return self._answer()

    def _by_balance(self, values: list[Decimal]) -> int:
        fits = {sign: balances.fit([sign * value for value in values], self.balances) for sign in (1, -1)}
        best = max(fits, key=lambda sign: fits[sign].agreed)
        return best * (-1 if self.is_card else 1) if fits[best].holds and fits[best] != fits[-best] else 0

    @cached_property
    def _cues(self) -> list[set[str]]:
        return [words.cues(movement.text) for movement in self.movements[:_MOST_VOTERS]]

    def _is_card_shaped(self, values: list[Decimal]) -> bool:
        """Whether the negative amounts thank for payments, and none of the positive ones is income."""
        negative = [cues for cues, value in zip(self._cues, values, strict=False) if value < 0]
        positive = [cues for cues, value in zip(self._cues, values, strict=False) if value > 0]
        thanks = sum("card_thanks" in cues for cues in negative)
        is_rare = len(negative) <= len(positive) or (bool(positive) and thanks == len(negative))
        return bool(thanks) and is_rare and not any(cues & _IN for cues in positive)

    def _by_words(self, values: list[Decimal]) -> int:
        votes = []
        for cues, value in zip(self._cues, values, strict=False):
            # An account's statement may quote the thanks of the card that it paid.
            side = self._worded_side(cues if self.is_card or value > 0 else cues - {"card_thanks"})
            votes += [(side or -("shop" in cues)) * value] * (3 if "salary" in cues else 1)
        return _verdict(votes)

    def _worded_side(self, cues: set[str]) -> int:
        if cues & {"refund", "salary", "card_thanks"}:
            return 1
        if self.is_card and cues & {"card_payment", "autopay"}:
            return 1
        return bool(cues & _IN) - bool(cues & {"money_out", "cash"})

    def _unsigned_sides(self, sizes: list[Decimal]) -> list[int]:
        by_balance = balances.signs(sizes, self.balances, self.opening)
        is_followed = 2 * sum(map(bool, by_balance)) >= len(sizes)
        sides = [side * (-1 if self.is_card else 1) * is_followed for side in by_balance]
        sides = [
            side or mark or each.heading for side, mark, each in zip(sides, self._marks, self.movements, strict=True)
        ]
        if all(sides):
            return sides
        self.is_card |= self.has_card_column
        kinds = (words.cues(cell(each.cells, self.columns.direction)) for each in self.movements)
        by_kind = [side or self._worded_side(kind) for side, kind in zip(sides, kinds, strict=True)]
        if all(by_kind) and not (self.is_card or self.hints.answers.direction):
            return by_kind
        worded = [side or self._unsigned_side(each) for side, each in zip(sides, self.movements, strict=True)]
        if self.is_card and not self.hints.answers.direction:
            return [side or -1 for side in worded]
        if self.hints.answers.direction == "in":
            return [side or 1 for side in sides]
        if not self.hints.answers.direction and (all(worded) or is_followed):
            self.statement.warn("direction_assumed", line=self.movements[sides.index(0)].line)
            return [side or -1 for side in worded]
        rest = self._answer()
        return [side or rest for side in worded]

    def _unsigned_side(self, movement: Movement) -> int:
        said = words.split(movement.text)
        kind = words.split(cell(movement.cells, self.columns.direction))
        if self.is_card and (is_bare_payment(said) or is_bare_payment(kind)):
            return 1
        return self._worded_side(words.phrases().anywhere(said)) or self._worded_side(words.phrases().anywhere(kind))

    def _answer(self) -> int:
        """The side that the person says positive amounts are on."""
        if direction := self.hints.answers.direction or self.hints.remembered(self.statement.layout).direction:
            return 1 if direction == "in" else -1
        example = next(
            (each for each in self.movements if each.figures[0] and each.figures[0].sign >= 0), self.movements[0]
        )
        raise Unclear(
            "Nothing says which amounts are money in and which are money out. "
            f"Say which way the amount on line {example.line} goes, with direction.",
            cause="direction",
            options=DIRECTIONS,
            line=example.line,
            example=f"{example.text} {cell(example.cells, self.columns.money[0])}".strip(),
        )


def is_bare_payment(said: words.Phrase) -> bool:
    """Whether it says only how a payment was made. On a card, "PAGO WEB" pays it and "PAGO AGUAS" is a purchase."""
    tags = [words.phrases().whole((word,)) for word in said if not word.isdigit()]
    return any("payment" in each for each in tags) and all(each & {"payment", "payment_means"} for each in tags)


def _verdict(votes: Sequence[Decimal]) -> int:
    """1 or -1 if at least twice as many votes have that sign."""
    agree, disagree = sum(vote > 0 for vote in votes), sum(vote < 0 for vote in votes)
    return 1 if agree and agree >= 2 * disagree else -1 if disagree and disagree >= 2 * agree else 0
