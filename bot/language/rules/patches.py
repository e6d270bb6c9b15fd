"""Read what should change in an entry."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from bot.language.entries.drafts import EXPENSE, INCOME, REFUND, amount_arguments
from bot.language.entries.extras import extra_arguments
from bot.language.finding.amounts import is_too_small
from bot.language.message import Message
from bot.language.pieces import Amount, Day, Form, Piece, Row
from bot.language.rules.naming import mentions
from bot.language.types import RecentEntry
from bot.language.words.cues import LINKS, Cue

_MOST_WORDS_OF_A_NAME = 3
_NEAR = 2  # within this factor


def read_patch(message: Message, words: Row, entry: RecentEntry | None) -> dict[str, Any]:
    """The `patch` of `update_last_transaction`."""
    words = _without_denied(words)
    patch = detail_patch(words)
    if amount := _new_amount(words, entry, message.context.currency):
        patch |= amount_arguments(amount)
    elif currency := next((word.meaning.currency for word in words if word.meaning.currency), None):
        patch["currency"] = currency
    if days := words.all(Day):
        patch["date_iso"] = days[-1].day.isoformat()
    if (kind := _new_type(words)) and (entry is None or kind != entry.type):
        patch["type"] = kind

    if not patch or any(noun.meaning.thing for noun in words.nouns):
        patch |= _new_subject(message, words, entry, patch.get("type"))
    return patch


def detail_patch(words: Row) -> dict[str, Any]:
    """The account, the instalments and the tags, which join those that the entry has."""
    return {"add_tags" if name == "tags" else name: value for name, value in extra_arguments(words).items()}


def _without_denied(words: Row) -> Row:
    """Drop the half of a contrast that is denied: "el martes, no hoy", "no eran 18, eran 21"."""
    denied = {
        words.at(words.skip(index + 1, Cue.WAS, Cue.IS, *LINKS))
        for index, word in enumerate(words)
        if word.has(Cue.NOT)
    }
    # With nothing in its place, "no eran 21" is "no, eran 21" without its comma.
    affirmed = {_role(word) for word in words if word not in denied}
    return Row(word for word in words if not (word in denied and _role(word) in affirmed))


def _role(piece: Piece) -> object:
    return "subject" if piece.is_noun or piece.has(Cue.AS_EXPENSE, Cue.INCOME, Cue.REFUND) else type(piece)


def _new_amount(words: Row, entry: RecentEntry | None, home_currency: str) -> Amount | None:
    amounts = [_in_scale(amount, entry, home_currency) for amount in words.all(Amount)]
    changed = [amount for amount in amounts if entry is None or amount.value != entry.amount]
    return next(reversed(changed or amounts), None)


def _in_scale(amount: Amount, entry: RecentEntry | None, home_currency: str) -> Amount:
    """After "15 lucas", "eran 18" means 18 lucas. A bare figure takes the scale that lands near the old amount."""
    if entry is None:
        return replace(amount, value=amount.value * 1000) if is_too_small(amount, home_currency) else amount
    if amount.form is Form.MONEY or amount.value <= 0:
        return amount
    scaled = min((amount.value * 1000, amount.value * 1000**2), key=lambda value: _distance(value, entry.amount))
    # The old figure itself ("12" after "12000") is a complaint about the scale, and so keeps its own.
    is_near = entry.amount % 100 == 0 and 1 < _distance(scaled, entry.amount) < _NEAR
    return replace(amount, value=scaled) if is_near or is_too_small(amount, entry.currency) else amount


def _distance(value: Decimal, other: Decimal) -> Decimal:
    return max(value / other, other / value) if value and other else Decimal("Infinity")


def _new_type(words: Row) -> str | None:
    if words.has(Cue.REFUND):
        return REFUND
    if words.has(Cue.INCOME):
        return INCOME
    return EXPENSE if words.has(Cue.AS_EXPENSE) else None


def _new_subject(message: Message, words: Row, entry: RecentEntry | None, new_type: str | None) -> dict[str, str]:
    """A category's name moves the entry there. Any other thing also becomes its description."""
    categoriser = message.categoriser
    nouns = [noun for noun in words.nouns if noun.has(Cue.CATEGORY_NAME) or not (entry and mentions(noun, entry))]
    if not nouns:
        return {}
    kind = new_type or (entry.type if entry else EXPENSE)
    category = categoriser.guess(words, income=kind == INCOME)
    is_named = any(noun.has(Cue.CATEGORY_NAME) for noun in nouns)
    patch = {"category": category} if category else {}
    # Naming a category of the other side turns an expense into an income, or back.
    if is_named and not (category or new_type) and (other := categoriser.guess(nouns, income=kind != INCOME)):
        patch = {"category": other, "type": EXPENSE if kind == INCOME else INCOME}
    names_category = is_named or categoriser.own(words)
    description = message.describe(words)
    if description and not names_category and (category or len(nouns) <= _MOST_WORDS_OF_A_NAME):
        patch["description"] = description
    return patch
