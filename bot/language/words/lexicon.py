"""The ledger's vocabulary for a locale.

`locales.toml` names the folders that are its layers. Within a layer a phrase's meanings add up. Between layers the
nearer one replaces the farther, which is how "gas" is fuel in Ohio and a bill in Santiago.
"""

import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache
from itertools import groupby
from operator import itemgetter
from sys import intern
from typing import Any

from bot.language.tokens import spelling
from bot.language.types import Term
from bot.language.words.cues import Cue
from bot.language.words.phrases import VOCABULARY, Phrase, Phrasebook, definitions
from bot.language.words.respelling import Speller

SHORTEST_KEY_WORD = 7  # a shorter word is too often one letter from another

_KEY_CUES = (Cue.INCOME, Cue.REFUND, Cue.BUDGET, Cue.MOVE, Cue.LIST, Cue.SUMMARY, Cue.BALANCE, Cue.WITHDRAW)


@dataclass(frozen=True)
class Meaning:
    """What a phrase means. Apart from `cues`, each field is the vocabulary's table of the same name."""

    cues: frozenset[Cue] = frozenset()
    thing: str | None = None  # a category's key
    hint: str | None = None  # the same, for a word or a shop that could belong to several
    number: Decimal | None = None
    scale: int | None = None
    currency: str | None = None
    days_ago: int | None = None
    days_long: int | None = None
    weekday: int | None = None
    month: int | None = None
    day_of_month: int | None = None
    holiday: str | None = None  # as "12-25"
    account: str | None = None
    account_kind: str | None = None
    period: str | None = None
    frequency: str | None = None
    group_by: str | None = None
    request: str | None = None  # a tool that the phrase asks for by itself
    preference: str | None = None  # as "name=true"
    persona: str | None = None  # as "tone=serious"; with no value, the rest of the message is one
    topic: str | None = None  # what is asked about Tally itself
    file_format: str | None = None
    short_form: str | None = None  # the word that it stands for

    @property
    def category(self) -> str | None:
        return self.thing or self.hint


NO_MEANING = Meaning()

_VALUE_TYPES: Mapping[str, Callable[[str], object]] = {
    "number": Decimal,
    **dict.fromkeys(("scale", "days_ago", "days_long", "weekday", "month", "day_of_month"), int),
}


@dataclass(frozen=True)
class Lexicon:
    meanings: Phrasebook[Meaning]
    things: Mapping[str, str]  # single words and their categories, to match typos against
    things_from: Mapping[str, Sequence[str]]  # the same words, by their first letter
    key_words: Sequence[str]  # those whose typo would misdate an entry, or make an expense of something else
    speller: Speller
    day_first: bool
    decimal_mark: str
    peso: str


@cache
def lexicon_for(locale: str) -> Lexicon:
    settings = _settings(locale)
    meanings: dict[Phrase, Meaning] = {}
    for name in reversed(settings["layers"]):
        meanings |= _layer(name)
    words = {phrase[0]: meaning for phrase, meaning in meanings.items() if len(phrase) == 1}
    meanings = dict(_plurals(meanings)) | meanings
    things = {word: meaning.thing for word, meaning in words.items() if meaning.thing}
    return Lexicon(
        meanings=Phrasebook(meanings),
        things=things,
        things_from={letter: list(alike) for letter, alike in groupby(sorted(things), key=itemgetter(0))},
        key_words=[word for word, meaning in words.items() if len(word) >= SHORTEST_KEY_WORD and _is_key(meaning)],
        speller=_speller(meanings, settings["layers"]),
        day_first=settings["day_first"],
        decimal_mark=settings["decimal_mark"],
        peso=settings["peso"],
    )


@lru_cache(maxsize=8)
def lexicon_with(locale: str, taught: tuple[Term, ...]) -> Lexicon:
    """The locale's vocabulary, under one more layer. A taught phrase is matched as it is spelt, and never as a typo."""
    lexicon = lexicon_for(locale)
    if not taught:
        return lexicon
    added = {spelling(term.phrase): _added_to(NO_MEANING, term.table, term.value) for term in taught}
    words = {word for phrase in added for word in phrase}
    short_forms = {short: word for short, word in lexicon.speller.short_forms.items() if (short,) not in added}
    return replace(
        lexicon,
        meanings=Phrasebook(dict(_plurals(added)) | lexicon.meanings | added),
        speller=replace(lexicon.speller, known=lexicon.speller.known | words, short_forms=short_forms),
    )


def _settings(locale: str) -> dict[str, Any]:
    locales = tomllib.loads((VOCABULARY / "locales.toml").read_text("utf-8"))
    same_language = (name for name in locales if name[:2] == locale[:2])
    return dict(locales.get(locale) or locales[next(same_language, "en-US")])


@cache
def _layer(name: str) -> dict[Phrase, Meaning]:
    meanings: dict[Phrase, Meaning] = {}
    for phrase, table, value in definitions(name):
        meanings[phrase] = _added_to(meanings.get(phrase, NO_MEANING), table, value)
    return meanings


@cache  # so that the vocabulary's 30,000 phrases share their few hundred meanings
def _added_to(meaning: Meaning, table: str, value: str) -> Meaning:
    if table == "cues":
        return replace(meaning, cues=meaning.cues | {Cue(value)})
    field: dict[str, Any] = {table: _VALUE_TYPES.get(table, str)(value)}
    return replace(meaning, **field)


def _speller(meanings: Mapping[Phrase, Meaning], layers: Sequence[str]) -> Speller:
    """It knows every word, and arrives only at those of the locale's own language."""
    language = layers[0][:2]
    native = [entry for name in layers if name.startswith(language) for entry in _layer(name).items()]
    short_forms = {phrase[0]: meaning.short_form for phrase, meaning in native if meaning.short_form}
    grammar = {word for phrase, meaning in native if not meaning.category for word in phrase if word.isalpha()}
    known = (word for phrase in meanings for word in phrase)
    return Speller.of(known, grammar - short_forms.keys(), short_forms, language)


def _is_key(meaning: Meaning) -> bool:
    names_a_day = meaning.weekday is not None or meaning.days_ago is not None
    return names_a_day or meaning.thing == "salary" or not meaning.cues.isdisjoint(_KEY_CUES)


def _plurals(meanings: Mapping[Phrase, Meaning]) -> Iterator[tuple[Phrase, Meaning]]:
    for (*head, last), meaning in meanings.items():
        if meaning.category and last.isalpha() and len(last) > 2:
            yield (*head, intern(f"{last}s")), meaning
            if last[-1] in "dhlnrsx":
                yield (*head, intern(f"{last}es")), meaning
