"""The ledger's vocabulary for a locale.

`locales.toml` names the folders that are its layers. Within a layer a phrase's meanings add up. Between layers the
nearer one replaces the farther, which is how "gas" is fuel in Ohio and a bill in Santiago.
"""

import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache
from itertools import chain, groupby
from operator import itemgetter
from sys import intern
from typing import Any

from bot.language.tokens import spelling
from bot.language.types import Term
from bot.language.words.cues import Cue
from bot.language.words.phrases import VOCABULARY, Phrase, Phrasebook, definitions, words_in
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

_Layer = dict[Phrase, Meaning]

_VALUE_TYPES: Mapping[str, Callable[[str], object]] = {
    "number": Decimal,
    **dict.fromkeys(("scale", "days_ago", "days_long", "weekday", "month", "day_of_month"), int),
}


@dataclass(frozen=True, eq=False)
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
    lexicons = _lexicons()
    same_language = (name for name in lexicons if name[:2] == locale[:2])
    return lexicons.get(locale) or lexicons[next(same_language, "en-US")]


@lru_cache(maxsize=8)
def lexicon_with(locale: str, taught: tuple[Term, ...]) -> Lexicon:
    """The locale's vocabulary, under one more layer. A taught phrase is matched as it is spelt, and never as a typo."""
    lexicon = lexicon_for(locale)
    if not taught:
        return lexicon
    added = {spelling(term.phrase): _added_to(NO_MEANING, term.table, term.value) for term in taught}
    plurals = {phrase: meaning for phrase, meaning in _plurals(added) if phrase not in lexicon.meanings}
    short_forms = {short: word for short, word in lexicon.speller.short_forms.items() if (short,) not in added}
    return replace(
        lexicon,
        meanings=lexicon.meanings.amended(plurals | added),
        speller=replace(lexicon.speller, taught=words_in(added), short_forms=short_forms),
    )


@cache
def _lexicons() -> dict[str, Lexicon]:
    """All at once: they read the same layers in different orders, so they can share nearly every phrase."""
    locales = tomllib.loads((VOCABULARY / "locales.toml").read_text("utf-8"))
    layers = {name: _layer(name) for name in {name for settings in locales.values() for name in settings["layers"]}}
    listed = {locale: _stacked(layers[name] for name in settings["layers"]) for locale, settings in locales.items()}
    inflected = {locale: dict(_plurals(meanings)) | meanings for locale, meanings in listed.items()}
    shared = _agreed(*inflected.values())
    book, known = Phrasebook(shared), words_in(chain(*inflected.values()))
    lexicons = {}
    for locale, settings in locales.items():
        own = {phrase: meaning for phrase, meaning in inflected[locale].items() if phrase not in shared}
        native = [layers[name] for name in settings["layers"] if name.startswith(locale[:2])]
        speller = _speller(known, native, locale[:2])
        lexicons[locale] = _lexicon(book.amended(own), listed[locale], speller, settings)
    return lexicons


def _lexicon(meanings: Phrasebook[Meaning], listed: _Layer, speller: Speller, settings: Mapping[str, Any]) -> Lexicon:
    words = {phrase[0]: meaning for phrase, meaning in listed.items() if len(phrase) == 1}
    things = {word: meaning.thing for word, meaning in words.items() if meaning.thing}
    return Lexicon(
        meanings=meanings,
        things=things,
        things_from={letter: list(alike) for letter, alike in groupby(sorted(things), key=itemgetter(0))},
        key_words=sorted(
            word for word, meaning in words.items() if len(word) >= SHORTEST_KEY_WORD and _is_key(meaning)
        ),
        speller=speller,
        day_first=settings["day_first"],
        decimal_mark=settings["decimal_mark"],
        peso=settings["peso"],
    )


def _layer(name: str) -> _Layer:
    meanings: _Layer = {}
    for phrase, table, value in definitions(name):
        meanings[phrase] = _added_to(meanings.get(phrase, NO_MEANING), table, value)
    return meanings


def _stacked(nearest_first: Iterable[_Layer]) -> _Layer:
    meanings: _Layer = {}
    for layer in reversed(list(nearest_first)):
        meanings |= layer
    return meanings


def _agreed(first: _Layer, *others: _Layer) -> _Layer:
    """The phrases that mean the same in all of them."""
    for other in others:
        first = {phrase: meaning for phrase, meaning in first.items() if other.get(phrase) is meaning}
    return first


@cache  # so that the vocabulary's 30,000 phrases share their few hundred meanings
def _added_to(meaning: Meaning, table: str, value: str) -> Meaning:
    if table == "cues":
        return replace(meaning, cues=meaning.cues | {Cue(value)})
    field: dict[str, Any] = {table: _VALUE_TYPES.get(table, str)(value)}
    return replace(meaning, **field)


def _speller(known: frozenset[str], native_layers: Iterable[_Layer], language: str) -> Speller:
    """It knows every word, and arrives only at those of the locale's own language."""
    native = [entry for layer in native_layers for entry in layer.items()]
    short_forms = {phrase[0]: meaning.short_form for phrase, meaning in native if meaning.short_form}
    grammar = {word for phrase, meaning in native if not meaning.category for word in phrase if word.isalpha()}
    return Speller.of(known, grammar - short_forms.keys(), short_forms, language)


def _is_key(meaning: Meaning) -> bool:
    names_a_day = meaning.weekday is not None or meaning.days_ago is not None
    return names_a_day or meaning.thing == "salary" or not meaning.cues.isdisjoint(_KEY_CUES)


def _plurals(meanings: _Layer) -> Iterator[tuple[Phrase, Meaning]]:
    for (*head, last), meaning in meanings.items():
        if meaning.category and last.isalpha() and len(last) > 2:
            yield (*head, intern(f"{last}s")), meaning
            if last[-1] in "dhlnrsx":
                yield (*head, intern(f"{last}es")), meaning
