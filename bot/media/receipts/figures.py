"""Every amount on a receipt, with the role that its label gives it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from bot.media.receipts.labels import Role, role_of


@dataclass(frozen=True)
class Figure:
    role: Role
    amount: Decimal  # without its sign
    line: str
    looks_like_money: bool = True
    is_negative: bool = False


_NOT_MONEY = re.compile(
    r"""
      \d{1,2}[.,]?\d{3}[.,]?\d{3}-[\dK]\b          # a RUT
    | \d{1,4}[/-]\d{1,2}[/-]\d{1,4} | \d{1,2}:\d\d(:\d\d)?
    | (?<![\d.,])\d{1,2}([.,]\d{1,4})?\ ?%
    | (?<![\d.,])\d{1,3}\ ?(ITEMS?|ARTICULOS?|PRODUCTOS?)\b(?=\W*\d)
    | ([*X#]{2,}\ ?)+\d{4}(?![\d.,])               # a card's last digits
    | \d\d/100
    """,
    re.VERBOSE,
)
_LEADER = re.compile(r"[._=~·-]{2,}")
_DIGIT_LOOKALIKES = str.maketrans("OQDIL|SBZ", "000111582")
_SMUDGED = re.compile(r"(?<![A-Z\d])(S(?=\d))?([\dOQDIL|SBZ]+(?:[.,][\dOQDIL|SBZ]{2,3})+|\d+[O\d]+)(?![A-Z\d])")
_GAP_AT_A_MARK = re.compile(r"(?<=\d)(?: ([.,]) ?|([.,]) )(?=\d{2,3}(?!\d))")
_GAP_FOR_A_MARK = re.compile(r"(?<![\d.,])(?<!\d )(\d{1,3}(?:,\d{3})?) (?=\d{2}$|\d{3}(?:[.,]\d\d)?$)")
_AMOUNT = re.compile(
    r"""
    (?P<minus>-(?=[$\d])|-\ (?=\$))?
    (?:(?P<sign>[$€£])\ ?:?\ ?(?P<inner_minus>-)?|(?<![A-Z\d.,])|(?<=[A-Z]{4})(?=\d+[.,]\d))
    (?P<whole>\d{1,3}(?:[.,]\d{3}){1,3}|\d{1,9}) (?:[.,](?P<cents>\d\d?))?
    (?![.,]?\d|(?!MXN|USD|CLP|MN)[A-Z]{2}|(?<![.,]\d\d)[A-Z]) (?P<last_minus>-(?!\w))?
    """,
    re.VERBOSE,
)
_UNIT = re.compile(r"\b(CLP|MXN|USD|EUR|US|MX|M\.? ?N|PESOS)\b")
_TOTALS = {Role.FINAL, Role.TOTAL, Role.AMOUNT}


def figures_in(lines: Sequence[str]) -> list[Figure]:
    """In the order printed."""
    figures: list[Figure] = []
    heading = ""
    for line in lines:
        text = _cleaned(line)
        is_bare = not re.search("[A-Z]{2}", _UNIT.sub("", text))
        found = list(_in_line(_under(heading, text) if is_bare else text, line))
        figures += [replace(each, role=Role.OTHER) for each in found] if _is_tip_table(line, found) else found
        heading = "" if found else text
    return figures


def _under(heading: str, amounts: str) -> str:
    """Amounts alone belong to the label on the line above, or each to the label of its column."""
    labels, cells = heading.split(), amounts.replace("$ ", "$").split()
    if len(labels) == len(cells) and Role.OTHER not in map(role_of, labels):
        return " ".join(f"{label} {cell}" for label, cell in zip(labels, cells, strict=True))
    return f"{heading} {amounts}"


def _is_tip_table(line: str, found: Sequence[Figure]) -> bool:
    """Such as "18%: Tip 1.80 Total 11.80", which tells what the total would be."""
    roles = {each.role for each in found}
    is_by_rate = re.match(r"\W*\d\d ?%", line) or ("%" in line and roles & {Role.TIP, Role.SUGGESTION})
    return bool(is_by_rate and roles & _TOTALS)


def _cleaned(line: str) -> str:
    text = " ".join(_NOT_MONEY.sub(" ", _LEADER.sub(" ", line)).split())
    text = _GAP_AT_A_MARK.sub(lambda match: match[1] or match[2], text)
    return _GAP_FOR_A_MARK.sub(r"\1.", _SMUDGED.sub(_as_digits, text))


def _as_digits(match: re.Match[str]) -> str:
    if not re.search(r"\d", match[2]):
        return match[0]
    return ("$" if match[1] else "") + match[2].translate(_DIGIT_LOOKALIKES)


def _in_line(text: str, line: str) -> Iterator[Figure]:
    matches = list(_AMOUNT.finditer(text))
    start = 0
    for match, following in zip(matches, [*matches[1:], None], strict=False):
        looks_like_money = bool(match["sign"] or match["cents"] or not match["whole"].isdigit())
        if following and not looks_like_money and not re.search("[A-Z]{2}", text[match.end() : following.start()]):
            continue  # a count or a code, as in "TAX 1 0.83"
        amount = Decimal(re.sub(r"\D", "", match["whole"]) + (f".{match['cents']}" if match["cents"] else ""))
        # Chileans close an amount with ".-", which is no minus sign.
        is_negative = bool(match["minus"] or match["inner_minus"] or (match["last_minus"] and match["cents"]))
        yield Figure(role_of(text[start : match.start()]), amount, line, looks_like_money, is_negative)
        start = match.end()
