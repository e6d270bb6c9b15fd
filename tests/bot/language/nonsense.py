"""Turns any bytes into messages that are nearly language. A changed byte changes one word or one circumstance."""

import json
import random
import re
from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

from bot.language import Call, KnownCategory, KnownNames, Pending, PictureIs, Term
from bot.language.words.phrases import templates
from bot.messages import MAX_LENGTH
from tests.bot.language.helpers import CURRENCIES, NAMES, TODAY, context, earlier

_HERE = Path(__file__).parent
_FOLDERS = ("common", "es", "en", *CURRENCIES, "courtesies", "frames", "markets", "moments")
_CHOICE = re.compile(r"\(([^)]*)\)|\[([^]]*)\]")
_SLOT = re.compile(r"{\w+\??}")

FIGURES = [
    *[
        "0",
        "1",
        "2",
        "3",
        "5",
        "12",
        "15",
        "18",
        "29",
        "30",
        "31",
        "45",
        "99",
        "100",
        "120",
        "400",
        "1000",
        "2026",
        "4500",
        "9999",
        "12.50",
        "0.001",
        "1,5",
        "12.990",
        "1,085",
        ".5",
        "007",
    ],
    *[
        "$0",
        "$20",
        "-5",
        "$-5",
        "20€",
        "2k",
        "3x",
        "15*",
        "*15",
        "50%",
        "1e9",
        "1/2",
        "1/0",
        "99999999999",
        "1.2.3",
        "1,,2",
        "****1234",
        "+56912345678",
    ],
    *("9" * 24, "9" * 24 + " mil millones", "9" * 40, "0." + "0" * 21 + "1", "15 000"),
]
DATES = [
    *[
        "29/2",
        "29/02/2023",
        "31/4",
        "0/0",
        "13/13",
        "1/1/0001",
        "1/1/999",
        "1/1/7999",
        "31/12/9999",
        "9999-12-31",
        "0001-01-01",
        "1900-01-01",
    ],
    *["2100-12-31", "2199-12-31", "2026-3-1", "5-mar-25", "00:00", "2:30", "24:00", "25:61", "23:59:60", "31st"],
]
ODDITIES = [
    *',.;:?¿!*#"()-/&@{}\n\t\0',
    *"\ud800\u202e\u200b\u200d\ufe0f\u0301\u00a0\u2028\u0085\ufeff\u037a\uff9e\ufdfa²½٣５İßﬁǅ𝟗😀中",
    *("{0}", "%s", "<b>", "a@b.cl", "0123456789abcdef", "AAPL", "BTC/USD", "$TSLA", "zorblax", "x" * 150),
    *("Coopeuch", "Mike", "Nacho", "la negra", "Pie Del Auto", "Netflix", "Pantalla", "#pucon", "Ana", "Zumba"),
]
DAYS = [
    *(TODAY, TODAY, TODAY, date(2026, 1, 1), date(2026, 12, 31), date(2026, 3, 31), date(2024, 2, 29)),
    *(date(2100, 3, 1), date(1900, 1, 1), date(2199, 12, 31), date.min, date.max),
    *(date(2026, 3, 8), date(2026, 4, 4), date(2026, 9, 6), date(2026, 11, 1)),  # the clocks change
]
RECENT = [
    earlier(3, "pan", 900, category="groceries"),
    earlier(2, "Uber", "12.50", currency="USD", category="transport"),
    earlier(1, "", 15000, day=date(2024, 2, 29)),
]
# A model may have made them, and the last call is remembered even if its tool refused it.
EARLIER_CALLS = [
    Call("register_transaction", {"description": "2 panes", "category": "groceries", "type": "EXPENSE"}),
    Call("register_transaction", {"amount": 12.5, "description": None, "category": None}),
    Call("pay_debt", {"name": "Visa"}),
    Call("get_totals", {"date_from": "2026-03-01"}),
    Call("get_totals", {"date_from": "2026-03-01T10:00:00Z", "date_to": "2026-03-09", "month": None}),
    Call("list_transactions", {"date_from": None, "date_to": None, "period": None}),
    Call("compare_periods", {"date_from": "1900-01-01", "date_to": "2199-12-31"}),
    Call("get_month_summary", {"month": "1900-01"}),
    Call("get_totals", {"month": "March", "period": ["week"]}),
    Call("get_totals", {"date_from": "0001-01-01", "date_to": 5}),
    Call("add_or_update_debt", {"debt": "Visa"}),
    Call("get_instalments", {"description": "Pantalla"}),
    Call("ask_budget_status", {"category": "food"}),
    Call("add_to_goal", {"amount_minor": 5000, "name": None}),
    Call("add_or_update_debt", {"debt": {"name": "Mike", "balance_minor": 5000}}),
    Call("get_news", {"symbol": "AAPL", "limit": 3}),
    Call("manage_cronjob", {"action": "create", "name": "Luz"}),
]
_OPENINGS = [
    *("", "recuérdame", "remind me", "no, perdón, eran 900", "gasté", "cuánto gasté en", "me quedan 5 cuotas de 900"),
    *("agenda", "compra por $4.500 en", "le presté 20", "guarda el contacto", "divide", "debo"),
]
_ENDINGS = ["", "4500", "y me deben 20", "cada mes 300 para la meta", "mañana a las 3", "?"]
_LINKS = ["a", "de", "el", "y", "en", "con", "no", "cada", "mi", "ya", "es", "at", "the", "of", ",", "1", "$1"]
_CATEGORIES = [KnownCategory("Zumba", None), KnownCategory("😀", None), KnownCategory("Propinas", None, True)]


def seeded_bytes(seed):
    return random.Random(seed).randbytes(300)


class Dice:
    """Makes each choice from the next two bytes. Once they run out, it takes the first option."""

    def __init__(self, data):
        self._bytes = iter(data)

    def below(self, count):
        return (next(self._bytes, 0) + 256 * next(self._bytes, 0)) % count

    def pick(self, options):
        return options[self.below(len(options))]


@cache
def _templates_by_meaning():
    """Picking a meaning first gives a rare cue the same chance as a shop's name."""
    listed = defaultdict(list)
    for folder in _FOLDERS:
        for template, table, key in templates(folder):
            listed[table, key if table not in ("number", "account", "short_form") else ""].append(template)
    return list(listed.values())


@cache
def _sentences():
    rounds = (line for path in sorted(_HERE.parents[1].glob("data/round*.jsonl")) for line in _lines(path))
    said = [turn["say"] for line in rounds for turn in json.loads(line)["turns"]]
    return said + [line.split(" | ")[1] for line in _lines(_HERE / "market_requests.txt") if line.count(" | ") > 1]


def _lines(path):
    return path.read_text("utf-8").splitlines()


def _phrase(dice, template):
    def chosen(match):
        return dice.pick(match[1].split("|") if match[1] is not None else ["", *match[2].split("|")])

    return _SLOT.sub(lambda _: word(dice) or "pan", _CHOICE.sub(chosen, template))


def word(dice):
    if literal := dice.pick([[""], FIGURES, FIGURES, DATES, ODDITIES, None, None, None, None, None]):
        return dice.pick(literal)
    return _phrase(dice, dice.pick(dice.pick(_templates_by_meaning())))


def message(dice):
    """A real sentence with a few words added or replaced, or words alone."""
    words = dice.pick(_sentences()).split(" ") if dice.below(2) else []
    for _ in range(1 + dice.below(3 if words else 7)):
        at = dice.below(len(words) + 1)
        words[at : at + (dice.below(4) == 1)] = [word(dice)]
    return "".join(each + ("" if dice.below(12) == 1 else " ") for each in words).strip(" ")[:MAX_LENGTH]


def repetition(dice):
    """The longest message: a word or two again and again, between words that wake the rules."""
    opening, ending = dice.pick(_OPENINGS), dice.pick(_ENDINGS)
    unit = "".join(dice.pick([word(dice), dice.pick(_LINKS)]) + " " for _ in range(1 + dice.below(2)))
    return filled(opening, unit, ending)


def filled(opening, unit, ending, length=MAX_LENGTH):
    return f"{opening} {(unit * length)[: length - len(opening) - len(ending) - 2]} {ending}"


def circumstances(dice):
    locale, asked = dice.pick(list(CURRENCIES)), dice.pick(EARLIER_CALLS)
    offer = (dice.pick([Call("register_transaction", {"amount": "15000", "description": "pan"}), EARLIER_CALLS[2]]),)
    questions = [None, None, None, Pending(offer, "yes", expired=True), Pending(offer, "yes")]
    questions += [Pending((EARLIER_CALLS[at],), "amount") for at in (0, 2)]
    questions += [Pending((Call("register_transaction", {"amount": "900", "type": "EXPENSE"}),), "description")]
    questions += [Pending((EARLIER_CALLS[-1],), expects) for expects in ("when", "message")]
    recent, names = dice.pick([RECENT, []]), dice.pick([NAMES, KnownNames()])
    picture = dice.pick([None, *PictureIs])
    return replace(
        context(locale, recent=lambda: recent, names=lambda: names, picture=lambda: picture),
        currency=dice.pick([CURRENCIES[locale], CURRENCIES[locale], "EUR", "CLP"]),
        today=dice.pick(DAYS),
        pending=dice.pick(questions),
        previous=dice.pick([None, asked]),
        categories=dice.pick([(), _CATEGORIES]),
        merchants={"zorblax": "Zumba"},
        kept=lambda kind: ["Ana", "dentista", "pan"],
        week_start=dice.below(7),
        taught=dice.pick([(), (Term("zorblax", "thing", "pets"),)]),
    )
