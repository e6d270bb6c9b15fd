"""A message with its pieces found, which is all that a rule gets to see."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from bot.language.caching import cached_property
from bot.language.finding.accounts import find_accounts
from bot.language.finding.amounts import find_amounts, find_overlong_amount
from bot.language.finding.categories import Categoriser
from bot.language.finding.clauses import find_clauses
from bot.language.finding.dates import find_days
from bot.language.finding.money import find_money
from bot.language.finding.notices import trim_notice
from bot.language.finding.numbers import find_numbers
from bot.language.finding.occasions import find_occasions
from bot.language.finding.phones import find_phones
from bot.language.finding.tags import find_tags
from bot.language.finding.words import find_words
from bot.language.pieces import EDGE, Account, Amount, Day, Number, Piece, Row
from bot.language.tokens import Shape, clean
from bot.language.types import Context, KnownNames, RecentEntry
from bot.language.words.cues import LINKS, VERBS, Cue
from bot.language.words.lexicon import lexicon_with

# A wild clock is brought this near, so that counting from it cannot overflow. The tools still refuse such days.
_EARLIEST_TODAY, _LATEST_TODAY = date(1500, 1, 1), date(2700, 1, 1)
_LONGEST_DESCRIPTION = 499
_INSIDE_WORDS = ("-", ".", "/")
_OPENERS = (Cue.CHATTER, Cue.HELLO, Cue.BREAK, Cue.AND, Cue.SORRY)


@dataclass(frozen=True)
class Message:
    text: str
    context: Context
    row: Row
    categoriser: Categoriser

    @classmethod
    def read(cls, text: str, context: Context) -> "Message":
        text = clean(text)
        today = min(max(context.today, _EARLIEST_TODAY), _LATEST_TODAY)
        context = replace(context, today=today, names=cache(context.names), recent=cache(context.recent))
        lexicon = lexicon_with(context.locale, context.taught)
        row = find_words(text, lexicon)
        row = find_tags(row, text)
        row = find_phones(row, text)
        row = find_numbers(row, lexicon.decimal_mark)
        row = find_occasions(row, context.today)
        row = find_days(row, context.today, day_first=lexicon.day_first)
        row = find_money(row, context.currency, lexicon.peso)
        row = find_amounts(row, context.currency, context.today.year)
        row = find_overlong_amount(row)
        row = find_accounts(row, text, lambda: context.names().accounts)
        row = trim_notice(row)
        return cls(text, context, row, Categoriser(lexicon, context.categories, context.merchants))

    @cached_property
    def clauses(self) -> list[Row]:
        return find_clauses(self.row)

    @cached_property
    def amounts(self) -> list[Amount]:
        return self.row.all(Amount)

    @cached_property
    def accounts(self) -> list[Account]:
        return self.row.all(Account)

    @cached_property
    def days(self) -> list[Day]:
        return self.row.all(Day)

    @property
    def names(self) -> KnownNames:
        """Costs queries, so a rule looks at the words first."""
        return self.context.names()

    @property  # in Python 3.11 a cached one would make every thread wait for this one's query
    def recent(self) -> Sequence[RecentEntry]:
        """Costs a query, so a rule looks at the words first."""
        return self.context.recent()

    @cached_property
    def opening(self) -> Piece:
        """The first piece that is more than clearing one's throat."""
        pieces = (piece for piece in self.row if piece.shape is not Shape.MARK)
        return next((piece for piece in pieces if piece.has(Cue.ASKS_FIRST) or not piece.has(*_OPENERS)), EDGE)

    @cached_property
    def is_question(self) -> bool:
        if self.row.has(Cue.QUESTION) or self.opening.has(Cue.ASKS_FIRST):
            return True
        if not self.amounts and any(clause.after(-1, *_OPENERS).has(Cue.ASKS_FIRST) for clause in self.clauses[1:]):
            return not self.row.has(*VERBS, Cue.WAS)
        first = self.row.at(self.row.skip(0, Cue.HELLO, Cue.BREAK, Cue.AND))
        return first.has(Cue.WHAT) and not self.amounts

    @cached_property
    def asks_in_words(self) -> bool:
        """Unlike "¿puedes borrarlo?", which is an order."""
        return any(piece.has(Cue.QUESTION) and piece.shape is Shape.LETTERS for piece in self.row)

    @cached_property
    def stray_words(self) -> int:
        """The unknown words from the first word that asks. Those before it are courtesies."""
        return Row(self.row[self.row.find(Cue.QUESTION, Cue.ASKS_FIRST) or 0 :]).unknown_words

    def written(self, piece: Piece) -> str:
        return self.text[piece.start : piece.end]

    def describe(self, pieces: Iterable[Piece]) -> str | None:
        """The words that say what something was, as the user spelled them."""
        kept: list[Piece] = []
        links: list[Piece] = []
        previous = EDGE
        for piece in pieces:
            if piece.has(Cue.INSTALMENTS) and isinstance(previous, Number):  # they are told apart
                kept = kept[: next((at + 1 for at in reversed(range(len(kept))) if kept[at].is_noun), 0)]
            elif isinstance(piece, Number) and previous.has(Cue.AMONG, Cue.HEADS):
                links = []
            elif piece.is_noun or isinstance(piece, Number) or (isinstance(previous, Number) and piece.has(Cue.UNIT)):
                kept += [*links, piece] if kept else [piece]
                links = []
            elif piece.has(*LINKS, Cue.LABEL) or (piece.text in _INSIDE_WORDS and previous.touches(piece)):
                links.append(piece)
            else:
                links = []
            previous = piece
        if not any(piece.is_noun for piece in kept):
            return None
        spaced = (
            self.written(piece) if before.touches(piece) else f" {self.written(piece)}"
            for before, piece in zip([EDGE, *kept], kept, strict=False)
        )
        return " ".join("".join(spaced).split())[:_LONGEST_DESCRIPTION].rstrip()
