"""Finds the columns that hold a table's amounts."""

from decimal import Decimal
from itertools import combinations, permutations

from finance.statements.reading.cells import amounts
from finance.statements.reading.rows import balances
from finance.statements.reading.rows.columns import Column, Columns, fullest_of
from finance.statements.reading.rows.tables import DATE_ROLES, MONEY_ROLES

_AMOUNT_ROLES = ("net", "amount", "weak_amount")  # best first
_NO_MONEY = {"other", "balance", "instalments", "fee", *DATE_ROLES[:3]}
_MOST_UNNAMED = 8


def by_header(found: Columns, numeric: list[Column], currency: str) -> None:
    named = [each for each in numeric if each.roles & MONEY_ROLES and not each.roles & _NO_MONEY]
    named = [each for each in named if "identifier" not in each.roles or each.roles & {"amount", "net", "debit"}]
    sides = {
        side: [each for each in named if each.roles & {"debit", "credit"} == {side} and "net" not in each.roles]
        for side in ("debit", "credit")
    }
    payments = [each for each in named if each.roles & MONEY_ROLES == {"payments"}]
    if bool(sides["debit"]) != bool(sides["credit"]):  # payments are the other side, on a card or an account
        sides = {side: columns or payments for side, columns in sides.items()}
    debit, credit = (max(sides[side], key=lambda each: len(each.used), default=None) for side in sides)
    whole = [each for each in named if each.used and each not in (*sides["debit"], *sides["credit"])]
    whole = [each for each in whole if "kind" not in each.roles or not each.looks_like_a_code]
    sided = {row for each in (debit, credit) if each for row in each.used}
    fullest = max((len(each.used) for each in whole), default=0)
    if sided and (2 * len(sided) > fullest if debit and credit else len(sided) >= fullest):
        found.debit, found.credit = (each.index if each else None for each in (debit, credit))
    elif whole:
        balance = next((each for each in numeric if each.index == found.balance), None)
        best = max(whole, key=lambda each: _merit(each, balance, fullest, currency))
        own = amounts.currency_named(best.header)
        others = [each for each in whole if amounts.currency_named(each.header) != own and not each.used & best.used]
        found.amounts = [best.index, *(each.index for each in others)]
    found.fee = fullest_of(each for each in numeric if "fee" in each.roles)


def by_content(found: Columns, numeric: list[Column]) -> None:
    possible = [each for each in numeric if not each.roles & {*_NO_MONEY, "identifier", "account"}]
    possible = [each for each in possible if not each.looks_like_a_code or len(possible) == 1][:_MOST_UNNAMED]
    if not possible:
        return
    rows = len(possible[0].cells)
    pairs = [(a, b) for a, b in combinations(possible, 2) if not a.used & b.used and len(a.used | b.used) >= 0.8 * rows]
    pairs = [(a, b) for a, b in pairs if a.looks_like_money == b.looks_like_money]
    if pairs:
        debit, credit = pairs[0]
        found.debit, found.credit, found.is_pair_unnamed = debit.index, credit.index, True
        sizes = [a or b for a, b in zip(debit.values, credit.values, strict=True)]
        found.balance = found.balance or next((each.index for each in possible if _agreement(sizes, each)), None)
        return
    full = [each for each in possible if 2 * len(each.used) >= rows]
    followed = [(_agreement(a.values, b), -a.index, b.index) for a, b in permutations(full, 2)]
    if followed and max(followed)[0]:
        found.amounts, found.balance = [-max(followed)[1]], max(followed)[2]
    elif likely := [each for each in full if each.looks_like_money] or full:
        signed = [each for each in likely if any(value and value < 0 for value in each.values)]
        best = (signed or likely)[0]
        found.amounts, found.is_guessed = [best.index], any(each.values != best.values for each in likely)


def _merit(column: Column, balance: Column | None, fullest: int, currency: str) -> tuple[object, ...]:
    rank = next((rank for rank, role in enumerate(_AMOUNT_ROLES) if role in column.roles), 1)
    named = amounts.currency_named(column.header)
    return (
        bool(balance and _agreement(column.values, balance)),
        2 * len(column.used) > fullest,
        -rank,
        named == currency,
        len(column.used),
        not named,
    )


def _agreement(values: list[Decimal | None], balance: Column) -> int:
    """On how many rows the balance moves by the value, or 0 if that is not most of them."""
    agreed = sum(map(bool, balances.signs([abs(value or Decimal()) for value in values], balance.values, None)))
    return agreed if 2 * agreed >= len(values) else 0
