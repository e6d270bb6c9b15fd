"""The typed pieces of a message. Each stage rewrites a row of them, joining small pieces into larger ones."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, IntEnum, auto
from typing import TypeVar

from bot.language.caching import cached_property
from bot.language.tokens import LONGEST_RUN, Shape
from bot.language.words.cues import MONEY_VERBS, Cue
from bot.language.words.lexicon import NO_MEANING, Meaning

_NOUN_CUES = frozenset({Cue.PERSON, Cue.PAYER, Cue.NUMBERED, Cue.NAMEABLE, Cue.TRIP})


@dataclass(frozen=True, kw_only=True, eq=False)
class Piece:
    """A stretch of the message. Only a `Word` has a text, a shape and a meaning of its own."""

    start: int
    end: int
    text: str = ""
    shape: Shape | None = None
    meaning: Meaning = NO_MEANING

    def has(self, *cues: Cue) -> bool:
        return not self.meaning.cues.isdisjoint(cues)

    def touches(self, following: "Piece") -> bool:
        return self.end == following.start

    @property
    def is_noun(self) -> bool:
        """Whether it can say what an entry was for. A word that the vocabulary lacks is taken to."""
        if self.meaning.category:
            return not self.has(*MONEY_VERBS) or self.has(Cue.CATEGORY_NAME)
        meaning = self.meaning
        is_grammar = meaning.currency or meaning.period or meaning.group_by or meaning.request or meaning.preference
        is_grammar = is_grammar or meaning.persona or meaning.topic
        return self.shape is Shape.LETTERS and meaning.cues <= _NOUN_CUES and not is_grammar

    @property
    def is_unknown(self) -> bool:
        return self.shape is Shape.LETTERS and self.meaning is NO_MEANING


@dataclass(frozen=True, kw_only=True, eq=False)
class Word(Piece):
    """A token, or several that the vocabulary lists as one phrase."""


class Form(IntEnum):
    """How a number was written, from the least like money to the most."""

    SPELLED = 1  # "dos"
    PLAIN = 2  # "42"
    FORMATTED = 3  # "4.50", "12.990"
    MONEY = 4  # "$42", "15 lucas"


@dataclass(frozen=True, kw_only=True, eq=False)
class Number(Piece):
    value: Decimal
    form: Form
    currency: str | None = None

    @property
    def is_bare(self) -> bool:
        return self.form <= Form.PLAIN


@dataclass(frozen=True, kw_only=True, eq=False)
class Amount(Piece):
    """A number that is taken for money."""

    value: Decimal
    form: Form
    currency: str | None = None
    is_guess: bool = False
    each: Decimal | None = None  # the price that was written, when `value` is several times that


class Cycle(Enum):
    """How often the words for a day come true: "Monday", "the 5th", "May 5"."""

    WEEK = auto()
    MONTH = auto()
    YEAR = auto()


@dataclass(frozen=True, kw_only=True, eq=False)
class Day(Piece):
    day: date  # of a cycle, the most recent
    is_guess: bool = False
    cycle: Cycle | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Account(Piece):
    name: str | None
    kind: str | None
    link: Cue | None  # the preposition that leads to it
    is_kind_sure: bool = False  # unlike that of Nu, which is a card and a bank

    @property
    def is_source(self) -> bool:
        return self.link in (Cue.WITH, Cue.ON, Cue.FROM)

    def arguments(self, prefix: str = "") -> dict[str, str]:
        named = {f"{prefix}account": self.name, f"{prefix}account_kind": self.kind}
        return {name: value for name, value in named.items() if value}


@dataclass(frozen=True, kw_only=True, eq=False)
class Tag(Piece):
    name: str


AnyPiece = TypeVar("AnyPiece", bound=Piece)
EDGE = Piece(start=-1, end=-1)


class Row(tuple[Piece, ...]):
    """Pieces in the order of the text."""

    def at(self, index: int) -> Piece:
        """The piece at an index, or `EDGE` beyond either end, so that looking around needs no bounds check."""
        return self[index] if 0 <= index < len(self) else EDGE

    def has(self, *cues: Cue) -> bool:
        return not self.cues.isdisjoint(cues)

    @cached_property
    def cues(self) -> frozenset[Cue]:
        return frozenset().union(*(piece.meaning.cues for piece in self))

    def find(self, *cues: Cue) -> int | None:
        return next((index for index, piece in enumerate(self) if piece.has(*cues)), None)

    def all(self, kind: type[AnyPiece]) -> list[AnyPiece]:
        return [piece for piece in self if isinstance(piece, kind)]

    def skip(self, index: int, *cues: Cue, step: int = 1) -> int:
        """The first index, from this one on, of a piece with none of these cues, or else the end of a very long run."""
        limit = index + step * LONGEST_RUN
        while index != limit and self.at(index).has(*cues):
            index += step
        return index

    def position(self, piece: Piece) -> int:
        """As `index`, in constant time, since rules ask it of every amount."""
        return self._positions[piece]

    @cached_property
    def _positions(self) -> dict[Piece, int]:
        return {piece: index for index, piece in enumerate(self)}

    def before(self, index: int, *skipping: Cue) -> Piece:
        return self.at(self.skip(index - 1, *skipping, step=-1))

    def after(self, index: int, *skipping: Cue) -> Piece:
        return self.at(self.skip(index + 1, *skipping))

    def without(self, *pieces: Piece) -> "Row":
        starts = {piece.start for piece in pieces}
        return Row(piece for piece in self if piece.start not in starts)

    @cached_property
    def nouns(self) -> list[Piece]:
        return [piece for piece in self if piece.is_noun]

    @cached_property
    def names_a_thing(self) -> bool:
        return any(piece.meaning.category for piece in self)

    @cached_property
    def unknown_words(self) -> int:
        return sum(piece.is_unknown for piece in self)

    def around(self, piece: Piece) -> tuple["Row", "Row"]:
        """What comes before a piece, and what comes after."""
        index = self.position(piece)
        return Row(self[:index]), Row(self[index + 1 :])

    def rewrite(self, read: Callable[["Row", int], Piece | None]) -> "Row":
        """Try `read` at each index. The piece that it returns replaces those whose text it covers."""
        pieces: list[Piece] = []
        for index, piece in enumerate(self):
            if not pieces or piece.start >= pieces[-1].end:
                pieces.append(read(self, index) or piece)
        return Row(pieces)


def joined(rows: Iterable[Row]) -> Row:
    return Row(piece for row in rows for piece in row)
