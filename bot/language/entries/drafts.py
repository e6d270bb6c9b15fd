"""Read an entry from an amount and the words around it. Whether it happened is for `verdicts` to say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from bot.language.caching import cached_property
from bot.language.entries.extras import extra_arguments, instalment_count, party_size
from bot.language.entries.idioms import (
    days_in_passing,
    has_unread_date,
    is_more_of_the_same,
    is_sent_by_someone,
    is_split_with_one,
    past_days,
)
from bot.language.finding.amounts import is_too_small
from bot.language.finding.money import decimal_string, rounded
from bot.language.message import Message
from bot.language.pieces import EDGE, Account, Amount, Day, Piece, Row, joined
from bot.language.words.cues import DETERMINERS, MONEY_VERBS, PREPOSITIONS, Cue

EXPENSE, INCOME, REFUND, TRANSFER = "EXPENSE", "INCOME", "REFUND", "TRANSFER"

_BEFORE_VERB = (Cue.CHATTER, Cue.NOT, Cue.SORRY, Cue.ACTUALLY)


@dataclass(frozen=True)
class Draft:
    message: Message
    clause: Row  # the one that holds the amount
    asides: Sequence[Row] = ()  # the clauses around it that hold none
    amount: Amount | None = None
    is_contested: bool = False  # another number could as well be the amount
    earlier_day: Day | None = None  # "ayer uber 4000 y pan 900" dates both
    earlier_topic: Row | None = None  # "uber 4000 y otro de 3000" are both rides
    follows_sale: bool = False
    is_whole_bill: bool = False  # the user paid for everyone, however it is to be split
    is_paid_to_user: bool = False  # though the words do not say to whom
    conversion: Mapping[str, str] = field(default_factory=dict)  # the `cost` or the `rate` of a foreign amount

    @cached_property
    def row(self) -> Row:
        return joined(sorted([self.clause, *self.asides], key=lambda clause: clause.at(0).start))

    @cached_property
    def topic(self) -> Row:
        """The clause that says what the entry was for."""
        clauses = [self.clause, *self.asides]
        best_first = (
            *(clause for clause in clauses if any(noun.meaning.thing for noun in clause.nouns)),
            *(clause for clause in clauses if clause.names_a_thing),
            *(clause for clause in clauses if clause.nouns),
        )
        found = next(iter(best_first), self.clause)
        return self.earlier_topic if self.earlier_topic and is_more_of_the_same(self.clause) else found

    @cached_property
    def description(self) -> str | None:
        return self.message.describe(self.topic)

    @cached_property
    def has_verb(self) -> bool:
        moves = (piece for piece in self.row if piece.has(Cue.MOVE, Cue.WITHDRAW, Cue.REPAY))
        has_moved = any(not verb.has(Cue.BUYING) for verb in moves)
        return self.row.has(*MONEY_VERBS, Cue.RECORD) or has_moved or self._takes_amount

    @cached_property
    def verb_subject(self) -> Piece:
        """Who comes before a verb that could be about anyone, or `EDGE` if that is the user."""
        row = self.clause if self.clause.has(*MONEY_VERBS) else self.row
        verb_at = row.find(Cue.ANY_SUBJECT, Cue.GIVE_BACK)
        if verb_at is None:
            return EDGE
        subject_at = row.skip(verb_at - 1, *_BEFORE_VERB, step=-1)
        while isinstance(row.at(subject_at), Day):
            subject_at -= 1
        subject = row.at(subject_at)
        is_object = row.at(row.skip(subject_at - 1, *DETERMINERS, step=-1)).has(*PREPOSITIONS)  # "with Ana paid 20"
        return subject if (subject.is_noun or subject.has(Cue.PERSON)) and not is_object else EDGE

    @cached_property
    def type(self) -> str:
        row = self.clause if self.clause.has(*MONEY_VERBS) else self.row
        if is_sent_by_someone(row):
            return INCOME
        if row.has(Cue.REFUND, Cue.GIVE_BACK) or (self._takes_amount and self.beside_amount(1).has(Cue.BACK)):
            return REFUND
        categoriser, subject = self.message.categoriser, self.verb_subject
        is_paid_by_work = subject.has(Cue.PAYER) or categoriser.is_income(subject.meaning.category)  # "the gig paid"
        if row.has(Cue.INCOME, Cue.SALE) or self._takes_amount or is_paid_by_work or self.is_paid_to_user:
            return INCOME
        if row.has(Cue.SPEND) and not row.has(Cue.TAKE):
            return EXPENSE
        is_earned = categoriser.is_income(categoriser.guess(self.topic, income=None))
        return INCOME if is_earned or self.follows_sale else EXPENSE

    @cached_property
    def category(self) -> str | None:
        words = [*self.topic, *self.row]
        if self.type == INCOME and (self.row.has(Cue.SALE) or self.beside_amount(1).text in ("por", "for")):
            words = [word for word in words if not word.meaning.hint]  # "me pagaron por un trabajo" is no salary
        return self.message.categoriser.guess(words, income=self.type == INCOME)

    @cached_property
    def listed_category(self) -> str | None:
        """The category, unless it takes a guess at a typo."""
        return self.message.categoriser.exact([*self.topic, *self.row])

    @cached_property
    def stated_day(self) -> Day | None:
        return next(iter(self._days), self.earlier_day)

    @property
    def day(self) -> date:
        return self.stated_day.day if self.stated_day else self.message.context.today

    @cached_property
    def has_doubtful_day(self) -> bool:
        days = {piece.day for piece in self._days}
        return len(days) > 1 or bool(self.stated_day and self.stated_day.is_guess) or has_unread_date(self.row)

    @cached_property
    def cost(self) -> Amount | None:
        """What the user is out: the amount or their share of it, in the scale that they must have meant."""
        if self.amount is None:
            return None
        home_currency = self.message.context.currency
        amount = replace(self.amount, is_guess=self.amount.is_guess or self.is_contested)
        if is_too_small(amount, home_currency):
            amount = replace(amount, value=amount.value * 1000, is_guess=True)
        party = party_size(self.row, Cue.AMONG)
        if self.row.has(Cue.SPLIT, Cue.SHARE):
            party = party or party_size(self.row, Cue.HEADS)
        is_whole = self.is_share or self.is_whole_bill or instalment_count(self.row) is not None
        if is_whole or not (party or self.row.has(Cue.HALF, Cue.SPLIT)):
            return amount
        share = rounded(amount.value / (party or 2), amount.currency or home_currency)
        # Someone who "paid 60 among 4" may have paid it all.
        is_own_part = self.row.has(Cue.SHARE, Cue.SPLIT) or not self.clause.has(Cue.PAY)
        is_clear = is_own_part if party else self.row.has(Cue.HALF) or is_split_with_one(self.row)
        return replace(amount, value=share, is_guess=amount.is_guess or not is_clear)

    @cached_property
    def is_share(self) -> bool:
        """Whether the amount is already the user's part: "my half was 39", and not "my half of 78"."""
        before = self.clause.at(self.clause.skip(self._amount_at - 1, Cue.WAS, Cue.CHATTER, Cue.PRICE, step=-1))
        after = self.beside_amount(1)
        is_per_head = after.has(Cue.EACH) and self.row.has(Cue.HALF, Cue.SPLIT, Cue.AMONG)
        return before.has(Cue.SHARE) or after.has(Cue.SHARE) or is_per_head

    def beside_amount(self, offset: int) -> Piece:
        return self.clause.at(self._amount_at + offset) if self.amount else EDGE

    def arguments(self) -> dict[str, Any]:
        """The arguments of `register_transaction`, without those that the message leaves open."""
        fallback = "other_income" if self.type == INCOME else "other"
        is_described = self.description or self.type != EXPENSE  # "me depositaron 50 lucas" says enough
        arguments = {
            **(amount_arguments(self.cost) if self.cost else {}),
            "type": self.type,
            "category": self.category or (fallback if is_described else None),
            "description": self.description,
            "posted_at": self.day.isoformat(),
            **extra_arguments(self.row),
            **self.conversion,
        }
        return {name: value for name, value in arguments.items() if value is not None}

    def inferred(self) -> tuple[str, ...]:
        """The arguments that the text does not state."""
        is_stated = {
            "type": self.has_verb,
            "category": self.row.has(Cue.CATEGORY_NAME),
            "posted_at": self.stated_day is not None,
            "currency": self.amount is None or self.amount.currency is not None,
        }
        return tuple(name for name, stated in is_stated.items() if not stated)

    def doubtful(self) -> tuple[str, ...]:
        """The arguments that the text leaves in doubt."""
        is_in_doubt = {
            "amount": self.cost is not None and self.cost.is_guess,
            "category": bool(self.description) and not self.listed_category,
            "posted_at": self.has_doubtful_day,
        }
        return tuple(name for name, in_doubt in is_in_doubt.items() if in_doubt)

    @cached_property
    def _days(self) -> list[Day]:
        """The days on which it may have happened. "Me pagan el viernes", said in passing, is none."""
        return past_days(self.clause) or [day for aside in self.asides for day in days_in_passing(aside, self.clause)]

    @cached_property
    def _amount_at(self) -> int:
        return next((index for index, piece in enumerate(self.clause) if piece is self.amount), -1)

    @property
    def _takes_amount(self) -> bool:
        """As in "got 50 from grandma", but not "got 50 of gas"."""
        # An article may come between in "me dio sus 300", but not in "made a 300 payment".
        skipped = (Cue.THE,) if self.row.has(Cue.SPEND) else DETERMINERS
        verb = self.clause.before(self._amount_at, Cue.CHATTER, *skipped) if self.amount else EDGE
        if not verb.has(Cue.TAKE) or self.is_held:
            return False
        following = self.beside_amount(2) if self.beside_amount(1).has(Cue.OF, Cue.TO) else self.beside_amount(1)
        if self.message.categoriser.is_income(following.meaning.category):
            return True
        return not verb.has(Cue.SPEND) and (verb.has(Cue.GAIN) or not following.meaning.category)

    @property
    def is_held(self) -> bool:
        """Whether the amount is what an account holds: "tengo 500", "got 500 in the bank"."""
        verb, place = self.beside_amount(-1), self.clause.after(self._amount_at, Cue.REMAINING)
        is_in_account = isinstance(place, Account) and self.message.written(place).lower().startswith("in ")
        if verb.has(Cue.TAKE) and (is_in_account or self.beside_amount(1).has(Cue.REMAINING)):
            return not self.clause.has(Cue.FROM) and not self.clause.nouns
        names_an_account = any(not account.is_source for account in self.clause.all(Account))
        is_its_balance = names_an_account and self.clause.has(Cue.HAVE, Cue.BALANCE)
        return (verb.has(Cue.HAVE, Cue.BALANCE, Cue.REMAINING) or is_its_balance) and not self.row.has(*MONEY_VERBS)


def amount_arguments(amount: Amount) -> dict[str, str]:
    return {"amount": decimal_string(amount.value)} | ({"currency": amount.currency} if amount.currency else {})
