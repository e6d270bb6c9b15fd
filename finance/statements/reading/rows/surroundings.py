"""What the lines around a table say: the period, the currency, the account, and the balances at either end."""

import calendar
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.cells.amounts import Figure
from finance.statements.reading.cells.dates import Written
from finance.statements.reading.cells.text import last_digits
from finance.statements.reading.types import Line

_MOST_LINES = 300
_NUMBER = re.compile(r"[\dXx*•][\dXx*• -]{3,40}\d(?![\d/.,])")
_SHORT_LINE = 12  # words; advertisements and small print name cards and currencies too


@dataclass(frozen=True)
class Surroundings:
    period: list[Written]
    currency: str
    last_digits: str
    is_card: bool
    opening: Figure | None
    closing: Figure | None


def read(titles: Sequence[Line], notes: Sequence[Line], headers: Sequence[str], today: date) -> Surroundings:
    """`titles` stand before the first table or on other sheets, and `notes` among and after the movements."""
    titles, notes = titles[:_MOST_LINES], [*notes[:_MOST_LINES], *notes[_MOST_LINES:][-_MOST_LINES:]]
    texts = [" ".join(filter(None, line.cells))[:300] for line in titles if line.cells]
    labels = [each for line in titles for each in line.cells if each and len(each.split()) <= _SHORT_LINE]
    said = {tag for label in labels for tag in words.phrases().longest(words.split(label))}
    in_headers = {tag for header in headers for tag in words.cues(header)}
    has_instalments = any("instalments" in words.roles(header) for header in headers)
    is_card = "card_title" in in_headers or has_instalments
    is_card |= bool(said & {"card_title", "card_name"}) and "bank_title" not in said
    is_card |= sum("card_title" in words.cues(label) for label in labels) > 1
    note_texts = [" ".join(line.cells)[:300] for line in notes]
    closings = list(_labelled([*titles, *notes], "closing"))
    return Surroundings(
        period=_period(texts, today) or _period(note_texts, today),
        currency=_currency(texts, labels),
        last_digits=next(_account_numbers(texts), ""),
        is_card=is_card,
        opening=next(_labelled([*titles, *notes], "opening"), None),
        closing=closings[-1] if closings else None,
    )


def _period(texts: list[str], today: date) -> list[Written]:
    """The dates that are called a period. Failing those any date, then a month, then a year."""

    def is_past(written: Written) -> bool:
        days = filter(None, (written.on("dmy"), written.on("mdy")))
        return any(day <= today + timedelta(days=62) for day in days)

    dated = [(text, list(filter(is_past, dates.in_text(text)))) for text in texts]
    if found := [each for text, found in dated if "period" in words.cues(text) or len(found) == 2 for each in found]:
        return found
    if found := [each for _, found in dated for each in found]:
        return found[:1] if len(found) > 1 and all(each.is_open for each in found) else found
    years = {str(year): year for year in range(1990, today.year + 1)}
    for text in texts:
        said = [word for word in words.split(text) if word not in ("de", "del")]
        for name, year in pairwise(said):
            if year in years and (month := dates.month_named(name)):
                return [Written(calendar.monthrange(years[year], month)[1], month, years[year])]
    for text in texts:
        if words.cues(text) & {"period", "statement"} and (named := years.keys() & set(text.split())):
            return [Written(1, 1, int(max(named))), Written(31, 12, int(max(named)))]
    return []


def _currency(texts: list[str], labels: list[str]) -> str:
    short = [text for text in texts if len(text.split()) <= _SHORT_LINE]
    for text in short:
        if "currency" in words.headers().longest(words.split(text)) and "other" not in words.roles(text):
            return amounts.currency_named(text)  # "Moneda: pesos" settles that it is no other
    on_figures = {figure.currency for label in labels if (figure := amounts.parse(label))}
    if len(on_figures) == 1 and (currency := on_figures.pop()):
        return currency
    about_the_account = (text for text in short if words.cues(text) & {"account", "statement"})
    named = set(filter(None, map(amounts.currency_named, about_the_account)))
    return named.pop() if len(named) == 1 else ""


def _account_numbers(texts: list[str]) -> Iterator[str]:
    for text in texts:
        for number in _NUMBER.finditer(text):
            before = words.split(text[: number.start()])[-6:]
            cues = words.phrases().longest(before)
            is_long = len(number[0]) > 5 or "ending" in before
            is_named = "account" in cues and "period" not in cues and not any(dates.in_text(number[0]))
            if is_named and is_long and len(digits := last_digits(number[0])) == 4:
                yield digits


def _labelled(lines: Sequence[Line], tag: str) -> Iterator[Figure]:
    """The figures that follow a label."""
    for line in lines:
        filled = [each for each in line.cells if each]
        for label, after in pairwise(filled):
            if words.phrases().opening(words.split(label), tag) and (figure := amounts.parse(after)):
                yield figure
