"""A receipt is proposed as an entry, and one tap records it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from accounts.regions import is_currency
from accounts.text import make_storable
from bot import language
from bot.language import Call
from bot.llm import seeing
from bot.llm.consultation import NoModel
from bot.media import NoEngine, Reason, Unreadable, ocr, pictures, receipts
from bot.media.receipts import Receipt
from bot.messages import Action, Kind
from bot.pipeline import act, inbound, reading
from bot.pipeline.turn import Outcome, Plan, SlowWork, Turn
from bot.tools.money.common import known_categories
from finance import rules
from finance.money import Money, decimals, round_minor
from finance.periods import YEARS

_RECORD = "register_transaction"
_LONGEST_MERCHANT = 60
_FROM_A_CAPTION = ("account", "account_kind", "tags", "instalments")


def plan(turn: Turn, work: SlowWork, data: bytes) -> Plan:
    if _states_an_entry(turn):  # their own words come first, and the picture is only kept with the entry
        return reading.plan(turn)
    call = Call(_RECORD, _arguments(turn, _read(turn, work, data)))
    inbound.note(turn.message, offer=call.arguments)
    offer = Plan("receipt", (call,), needs_yes=True)
    return replace(offer, action=lambda: _offered(turn, offer))


def accept(turn: Turn) -> Plan | None:
    """A receipt's yes outlives its question, since people send several and then confirm each. None for any other."""
    action, _, question_id = turn.message.button.partition(":")
    question = turn.question
    is_open = question and question.id == question_id and not question.has_expired(turn.message)
    if action != Action.YES or is_open:
        return None
    with suppress(ValueError):
        own = turn.message.conversation.inbound.filter(kind=Kind.FILE, user=turn.user, correlation_id=UUID(question_id))
        if (sent := own.first()) and "offer" in sent.details:
            if turn.book.entries.live().filter(thread=sent.conversation_id, origin=sent.ref).exists():
                return Plan.saying("receipt", turn.voice.say("receipt.already"))
            call = Call(_RECORD, sent.details["offer"])
            return Plan(
                "receipt", (call,), origin=sent.ref, keeps_question=bool(question and question.id != question_id)
            )
    return None


def _states_an_entry(turn: Turn) -> bool:
    calls = language.parse(turn.message.text, reading.context_alone(turn)).calls if turn.message.text else ()
    return any(call.name == _RECORD and {"amount", "category"} <= call.arguments.keys() for call in calls)


def _read(turn: Turn, work: SlowWork, data: bytes) -> Receipt:
    locale, models = turn.user.locale, work.models
    with suppress(Unreadable):  # a PDF that has its text needs no engine
        return receipts.from_lines(pictures.text_layer(data), locale, turn.today)
    jpeg = pictures.reduced_jpeg(data)  # also refuses a bad picture before anyone is told to install anything
    if models.chain and models.options.reads_pictures:
        try:
            return _as_receipt(seeing.read_receipt(models, jpeg, locale))
        except NoModel as cause:
            if not ocr.is_installed():
                raise NoEngine("ocr", f"No model could read it: {cause}") from cause
    return receipts.read(data, locale, turn.today)


def _as_receipt(seen: seeing.Seen) -> Receipt:
    if not (seen.is_receipt and seen.total):
        raise Unreadable(Reason.NO_RECEIPT)
    currency = (seen.currency or "").upper()
    return Receipt(seen.merchant, seen.day, seen.total, currency if is_currency(currency) else None)


def _arguments(turn: Turn, receipt: Receipt) -> dict[str, Any]:
    currency = receipt.currency or turn.book.currency
    total = Money(round_minor(receipt.total.scaleb(decimals(currency))), currency)
    is_likely = receipt.date and receipt.date <= turn.today and receipt.date.year in YEARS
    captioned = _captioned(turn)
    merchant = " ".join(make_storable(receipt.merchant or "").split())[:_LONGEST_MERCHANT]
    description = merchant or captioned.get("description") or turn.voice.say("receipt.unnamed")
    said = captioned.get("category")
    return {
        "amount": f"{total.major:f}",
        "currency": currency,
        "type": "EXPENSE",
        "category": said if said not in (None, "other") else _category(turn, description),
        "description": description,
        "posted_at": (receipt.date if receipt.date and is_likely else turn.today).isoformat(),
        **{name: captioned[name] for name in _FROM_A_CAPTION if name in captioned},
    }


def _captioned(turn: Turn) -> Mapping[str, Any]:
    """What a caption such as "regalo, con la visa" says, read as the words beside some amount."""
    text = turn.message.text
    calls = language.parse(f"$1000 {text}", reading.context_alone(turn)).calls if text else ()
    spent = (each.arguments for each in calls if each.name == _RECORD and each.arguments.get("type") == "EXPENSE")
    return next(spent, {})


def _category(turn: Turn, description: str) -> str:
    if learned := rules.category_for(turn.book, description, income=False):
        return learned.key or learned.name
    known = known_categories(turn.book)
    return language.guess_category(description, locale=turn.user.locale, categories=known) or "other"


def _offered(turn: Turn, offer: Plan) -> Outcome:
    outcome, given = act.prepare(turn, offer)(), offer.calls[0].arguments
    minor = round_minor(Decimal(given["amount"]).scaleb(decimals(given["currency"])))
    same = turn.book.entries.live().filter(date=given["posted_at"], amount_minor=minor, currency=given["currency"])
    if outcome.reply and same.exists():
        text = f"{turn.voice.say('receipt.seen_before')} {outcome.reply.text}"
        outcome = replace(outcome, reply=replace(outcome.reply, text=text))
    return replace(outcome, is_outside=True)
