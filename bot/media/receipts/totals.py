"""Which figure is the total. Its label proposes it, and the receipt's own arithmetic checks it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from rapidfuzz.distance import Levenshtein

from bot.media.receipts.figures import Figure
from bot.media.receipts.labels import Role

_RANKS = {Role.FINAL: 3, Role.TOTAL: 2, Role.AMOUNT: 1, Role.DOUBTFUL: 0}
_MOST_CANDIDATES = 20


def choose(figures: Sequence[Figure], in_words: Decimal | None) -> Figure | None:
    witnesses = _witnesses(figures, in_words)
    named = [each for each in figures if each.role in _RANKS and each.amount][-_MOST_CANDIDATES:]
    candidates = [each for each in named if _may_be_total(each, figures, witnesses)]
    if not candidates:
        # The total's own line is torn or faded.
        agreed = [amount for amount, count in witnesses.most_common() if count >= 2 or amount == in_words]
        is_refund = any(each.is_negative and each.role in _RANKS for each in figures)
        return Figure(Role.TOTAL, agreed[0], "") if agreed and not is_refund else None
    best = max(
        candidates, key=lambda each: (each.looks_like_money, _RANKS[each.role], witnesses[each.amount], each.amount)
    )
    for later in candidates:
        if _supersedes(later, best, figures):
            best = later
    return None if best.is_negative else _corrected(best, witnesses)


def _amounts(figures: Sequence[Figure], role: Role) -> list[Decimal]:
    return [each.amount for each in figures if each.role is role]


def _witnesses(figures: Sequence[Figure], in_words: Decimal | None) -> Counter[Decimal]:
    """What the rest of the receipt says that the total is, and in how many independent ways."""
    taxes, tips, discounts = (_amounts(figures, role) for role in (Role.TAX, Role.TIP, Role.DISCOUNT))
    sums = {
        subtotal + tax + tip - discount
        for subtotal in _amounts(figures, Role.SUBTOTAL)[-3:]
        for tax in {sum(taxes), *taxes[-3:]}
        for tip in {0, sum(tips)}
        for discount in {0, sum(discounts)}
    }
    change = _amounts(figures, Role.CHANGE)[:1]
    paid = {cash - back for cash in _amounts(figures, Role.CASH) for back in change}
    cards = {each.amount for each in figures if each.role is Role.CARD and each.looks_like_money}
    return Counter(amount for way in (sums, paid, cards, {in_words}) for amount in way if amount and amount > 0)


def _may_be_total(figure: Figure, figures: Sequence[Figure], witnesses: Counter[Decimal]) -> bool:
    is_a_count = not figure.looks_like_money and figure.amount < 100
    if figure.role is Role.DOUBTFUL or is_a_count:
        return witnesses[figure.amount] > 0
    if figure.role is Role.AMOUNT and not figure.looks_like_money:
        return False  # "VENTA 48213" numbers the sale
    totals = {each.amount for each in figures if each.role in _RANKS}
    if any(change and figure.amount - change in totals for change in _amounts(figures, Role.CHANGE)):
        return witnesses[figure.amount] > 0  # "total pagado" may be the cash handed over
    others = totals.union(_amounts(figures, Role.SUBTOTAL))
    if figure.role is not Role.FINAL and any(
        tip and figure.amount - tip in others for tip in _amounts(figures, Role.SUGGESTION)
    ):
        # With a tip that was only suggested. It counts if it was paid, or if nothing else is called a total.
        return witnesses[figure.amount] > 0 or not any(
            each.role in (Role.TOTAL, Role.FINAL) and each.amount < figure.amount for each in figures
        )
    return True


def _supersedes(later: Figure, earlier: Figure, figures: Sequence[Figure]) -> bool:
    """Whether it is the earlier total again, after the tip, tax or discount printed between the two."""
    places = [id(each) for each in figures]
    between = figures[places.index(id(earlier)) + 1 : places.index(id(later))]
    added = sum(each.amount for each in between if each.role in (Role.TIP, Role.SUGGESTION, Role.TAX))
    change = added - sum(_amounts(between, Role.DISCOUNT))
    return bool(change) and later.amount == earlier.amount + change


def _corrected(total: Figure, witnesses: Counter[Decimal]) -> Figure:
    """Mend a lost decimal point on the word of one witness, and one wrong digit on the word of two."""
    if witnesses[total.amount]:
        return total
    for amount, count in witnesses.most_common():
        if Levenshtein.distance(_digits(amount), _digits(total.amount)) < min(count, 2):
            return replace(total, amount=amount, looks_like_money=True)
    return total


def _digits(amount: Decimal) -> str:
    return str(amount).replace(".", "")
