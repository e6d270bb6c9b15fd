"""Give each word of a message its roles, and find its securities and numbers."""

import re
from dataclasses import replace
from functools import cache, lru_cache

from bot.language.caching import cached_property
from bot.language.finding.money import decimal_string
from bot.language.finding.numbers import find_numbers
from bot.language.finding.words import find_words
from bot.language.markets.request import EDGE, Certainty, Item, Request
from bot.language.markets.roles import Role, Sense, vocabulary
from bot.language.markets.securities import tidied
from bot.language.message import Message
from bot.language.pieces import Form, Number
from bot.language.tokens import Shape, Token, spelling, tokenize
from bot.language.types import Context, KnownSecurity
from bot.language.words.cues import Cue
from bot.language.words.lexicon import NO_MEANING, Lexicon
from bot.language.words.phrases import Phrase, Phrasebook, words_in

_LONGEST_MESSAGE = 700
_MOST_ITEMS = 40
_SHORTEST_SURE_TICKER = 3
_TICKER = re.compile(
    r"""(?: (?i: [a-z]{2,6} / (?:usdt?|clp|mxn|eur) | [a-z][a-z0-9&-]{1,14} \. (?:sn|mx) )
          | (?<=\$) [A-Za-z]{1,6} | [A-Z][A-Z0-9]{0,9} (?: [.-][A-Z]{1,4} )? ) (?! \w )""",
    re.VERBOSE,
)
_SECURITY, _FILLER = frozenset({Role.SECURITY}), frozenset({Role.FILLER})
_OF_A_NAME = frozenset({Role.EVERYDAY, Role.COMPANY})
_AROUND_A_NOTE = " \t\n\"'“”«»:,"


def scan(message: Message) -> Request | None:
    """None for a message that is plainly about something else, which nearly all are."""
    if len(message.text) > _LONGEST_MESSAGE:
        return None
    return _Scanner(message.text, message.context, message.categoriser.lexicon).read()


@lru_cache(maxsize=2)
def _by_phrase(securities: tuple[KnownSecurity, ...]) -> Phrasebook[KnownSecurity]:
    return Phrasebook({spelling(name): each for each in securities for name in (each.code, *each.names)})


@cache
def _market_words() -> frozenset[str]:
    return words_in(vocabulary())


@cache
def _pretend_words() -> frozenset[str]:
    return frozenset(max(phrase, key=len) for phrase, sense in vocabulary().items() if Role.PAPER in sense.roles)


class _Scanner:
    def __init__(self, text: str, context: Context, lexicon: Lexicon) -> None:
        self.text, self.context, self.lexicon = text, context, lexicon
        self.tokens = tokenize(text)
        self.listed = _by_phrase(context.securities())
        self.words = tuple(map(self._respelt, self.tokens))
        self._may_be_pretend = not _pretend_words().isdisjoint(self.words)  # and so is read to its end

    def read(self) -> Request | None:
        items: list[Item] = []
        for index, token in enumerate(self.tokens):
            last = items[-1] if items else EDGE
            if token.start < last.end or (last.has(Role.NUMBER) and token.text == "."):
                continue
            item = self._item(index)
            if last.has(Role.NUMBER) and (priced := self._with_unit(last, item)):
                items[-1] = priced
            elif self._opens_a_note(items, item, token):
                note = self.text[item.end :].strip(_AROUND_A_NOTE)
                return Request(tidied(items, self.text, self.context, self.lexicon.peso), self.context, note)
            elif len(items) >= _MOST_ITEMS or not (item.roles or self._may_be_pretend):
                return None
            else:
                items.append(item)
        return Request(tidied(items, self.text, self.context, self.lexicon.peso), self.context)

    @cached_property
    def _numbers(self) -> dict[int, Number]:
        """Found anew, since the message's own are joined into dates and products."""
        row = find_numbers(find_words(self.text, self.lexicon), self.lexicon.decimal_mark)
        return {number.start: number for number in row.all(Number)}

    def _respelt(self, token: Token) -> str:
        if token.shape is not Shape.LETTERS or token.text in _market_words() or (token.text,) in self.listed:
            return token.text
        is_possessive = self.text[token.start : token.end].endswith(("'s", "’s")) and (token.text[:-1],) in self.listed
        return token.text[:-1] if is_possessive else self.lexicon.speller.respell(token.text)

    def _item(self, index: int) -> Item:
        """The longest reading that starts at this token. Of equals, the first."""
        found = [each for each in (self._phrase(index), self._number(index), self._ticker(index)) if each]
        return max(found, key=lambda item: item.end) if found else self._other(self.tokens[index])

    def _phrase(self, index: int) -> Item | None:
        found = {*vocabulary().phrases_at(self.words, index), *self.listed.phrases_at(self.words, index)}
        for phrase in sorted(found, key=len, reverse=True):
            span = self.tokens[index].start, self.tokens[index + len(phrase) - 1].end
            sense, written = vocabulary().get(phrase, Sense()), self.text[slice(*span)]
            is_a_word = bool(sense.roles - _OF_A_NAME)
            listed = self.listed.get(phrase)
            is_its_ticker = listed is not None and written == listed.code and not self.text.isupper()
            is_too_short = len(written) < _SHORTEST_SURE_TICKER and listed is not None and listed.kind != "currency"
            if listed and (is_its_ticker or not (is_a_word or is_too_short)):
                certainty = self._certainty(listed, phrase, sense, is_its_ticker=is_its_ticker)
                return Item(*span, _SECURITY, listed.code, listed.currency, listed.kind, certainty)
            if is_a_word:
                return Item(*span, sense.roles, sense.value)
        return None

    def _certainty(self, listed: KnownSecurity, phrase: Phrase, sense: Sense, *, is_its_ticker: bool) -> Certainty:
        meaning = self.lexicon.meanings.get(phrase, NO_MEANING)
        is_a_shop = (meaning.category or meaning.account) and Role.COMPANY not in sense.roles
        if is_a_shop or (Role.EVERYDAY in sense.roles and not is_its_ticker):
            return Certainty.SHOP
        is_code = phrase == spelling(listed.code) and len(listed.code) >= _SHORTEST_SURE_TICKER
        is_sure = listed.kind != "currency" and (is_code or listed.kind in ("crypto", "index"))
        return Certainty.SURE if is_sure else Certainty.NAME

    def _number(self, index: int) -> Item | None:
        token = self.tokens[index]
        meaning = self.lexicon.meanings.get((token.text,), NO_MEANING)
        if token.shape is not Shape.DIGITS and meaning.number is None and not meaning.scale:
            return None
        if not (number := self._numbers.get(token.start)):
            return None
        before = self.text[: token.start]
        value = -number.value if before.endswith(" -") else number.value
        is_money = number.form is Form.MONEY or before.rstrip().endswith("$")
        return Item(number.start, number.end, frozenset({Role.NUMBER}), decimal_string(value), is_money=is_money)

    def _ticker(self, index: int) -> Item | None:
        token = self.tokens[index]
        if not (match := _TICKER.match(self.text, token.start)):
            return None
        is_marked = self.text[: token.start].endswith("$") or not match[0].isalnum()
        if not is_marked and (self.text.isupper() or (token.text,) in self.lexicon.meanings):
            return None
        return Item(
            *match.span(), _SECURITY, match[0].upper(), certainty=Certainty.SURE if is_marked else Certainty.NAME
        )

    def _other(self, token: Token) -> Item:
        """A word of the money vocabulary has no role, so no rule reads past it. An unknown one may be a name."""
        meaning = self.lexicon.meanings.get((token.text,))
        if token.shape is Shape.MARK or (meaning and meaning.cues & {Cue.CHATTER, Cue.HELLO, Cue.THANKS}):
            return Item(token.start, token.end, frozenset() if meaning and Cue.NOT in meaning.cues else _FILLER)
        roles = _SECURITY if token.shape is Shape.LETTERS and not meaning else frozenset()
        return Item(token.start, token.end, roles, self.text[token.start : token.end], certainty=Certainty.GUESS)

    def _with_unit(self, number: Item, following: Item) -> Item | None:
        if following.kind == "currency" or following.has(Role.PESOS):
            currency = following.value if following.kind else self.lexicon.peso
            return replace(number, end=following.end, currency=currency, is_money=True)
        return None

    def _opens_a_note(self, items: list[Item], item: Item, token: Token) -> bool:
        if not (item.has(Role.MESSAGE) or token.text in ':"“«'):
            return False
        return all(any(each.has(*roles) for each in items) for roles in ([Role.NUMBER], [Role.NOTIFY, Role.ALERT]))
