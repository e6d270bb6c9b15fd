"""Replace personal details in what people wrote, and keep the amounts and dates.

Numbers and addresses are found by their shape. A name is found if it is known, common, or introduced as one, so a
rare name can be missed: whatever is to reach other people is read by an admin first.
"""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from accounts.text import folded
from inbox import shaped_details

Span = tuple[int, int]

STAND_IN_NAMES = ("Fulano", "Mengano", "Zutano", "Perengano")

_NUMBER = re.compile(r"(?<![\w-])\d+(?:[.,]\d+)*(?![\w-])")
_WORD = re.compile(r"[^\W\d_]+")
# What follows is a name, in any case.
_INTRODUCTION = re.compile(r"\b(?:me llamo|mi nombre es|my name is|a nombre de|(?:sra?|srta|mrs?)\.?) $", re.I)
# What follows is a name if it has a capital.
_BEFORE_A_PERSON = re.compile(
    r"\b(?:(?:prest|deb|devolv|transfer|deposit)\w* (?:\S+ ){0,2}a(?: la| el)?|lent|owe|(?:lent|owe) \S+ to"
    r"|borrowed \S+ from|dra?\.?|ms\.?|doña|t[ií][oa]|amig[oa]|herman[oa]|prim[oa]|friend|aunt|uncle|soy|i'?m) $",
    re.I,
)
_AFTER_A_PERSON = re.compile(r" (?:me (?:debe|prestó|presto|devolvió)|owes me|lent me|paid me back)\b", re.I)
_PREPOSITION = re.compile(r"\b(?:a|con|para|to|with|from|for|paid|and|y)(?: la| el)? $", re.I)
_SAINT = re.compile(r"\b(?:santa|sta\.?|san|santo|st\.?|saint) $", re.I)
_LOOK_BEHIND = 60
_PERSON_KEYS = frozenset({"person", "people", "owed_by", "member", "members", "contact", "author", "first_name"})
_EXACT_KEYS = re.compile(r"(?:^|_)(?:amount|minor|cents|id|iso|date|at|rate|cost|share|price)$")
# Tally's own words, which stay whatever a user is called.
_OWN_KEYS = frozenset({"role", "channel", "locale", "timezone", "status", "rating", "rule", "type", "category_key"})
_PLAIN_VALUE = re.compile(r"[\d.:TZ+-]+|[\da-f-]{32,36}")


class Redactor:
    """For one conversation, throughout which a person keeps the same placeholder."""

    def __init__(
        self,
        names: Iterable[str] = (),
        *,
        stand_ins: bool = False,
        harmless: Callable[[str], Iterable[Span]] = lambda text: (),
    ) -> None:
        """With `stand_ins`, a detail becomes a made-up one of its shape, so that the parser reads the text alike.

        `harmless` gives the stretches of a text that are known to name no person, such as a shop's name.
        """
        self._known: set[str] = set()
        self._numbers: set[str] = set()  # the digits of the details seen so far
        self._people: dict[str, int] = {}
        self._stand_ins = stand_ins
        self._harmless = harmless
        self.add_names(names)

    def add_names(self, names: Iterable[str]) -> None:
        words = {folded(word) for name in names for word in _WORD.findall(name)}
        self._known |= {word for word in words if len(word) > 1} - _common_names()["not_names"]

    def add_names_in(self, value: Any, *, is_person: bool = False) -> None:
        """Learn the people whom a tool's arguments or results name."""
        if isinstance(value, str) and is_person:
            self.add_names([value])
        elif isinstance(value, list):
            for item in value:
                self.add_names_in(item, is_person=is_person)
        elif isinstance(value, Mapping):
            for key, item in value.items():
                kind = value.get("kind" if key == "name" else f"{key}_kind")
                is_their_name = kind == "person" or (is_person and key == "name")
                self.add_names_in(item, is_person=is_their_name or key in _PERSON_KEYS)

    def text(self, text: str) -> str:
        text = unicodedata.normalize("NFC", text)
        found = shaped_details.find(text)
        for start, end, label in found:
            if label != "link":
                self._numbers.update(shaped_details.digit_runs(text[start:end]))
        echoes = (
            number for number in _NUMBER.finditer(shaped_details.blanked(text, found)) if self._is_echo(number[0])
        )
        found += [(*number.span(), "number") for number in echoes]
        found += [(*span, "person") for span in self._names(shaped_details.blanked(text, found))]
        # People are numbered from the start, and replaced from the end, which moves no earlier span.
        replacements = [(start, end, self._replace(text[start:end], label)) for start, end, label in sorted(found)]
        for start, end, replacement in reversed(replacements):
            text = text[:start] + replacement + text[end:]
        return text

    def data(self, value: Any, key: str = "") -> Any:
        """JSON, with each of its texts redacted. A field that holds an amount, a date or an id stays exact."""
        if isinstance(value, str):
            is_exact = _EXACT_KEYS.search(key) and _PLAIN_VALUE.fullmatch(value) and not self._is_echo(value)
            return value if is_exact or key in _OWN_KEYS else self.text(value)
        if isinstance(value, int) and key.endswith("_minor") and self._is_echo(str(value).removesuffix("00")):
            return None
        if isinstance(value, list | tuple):
            return [self.data(item, key) for item in value]
        if isinstance(value, Mapping):
            tool = {"name": value["name"]} if "name" in value and value.keys() & {"arguments", "execution_ms"} else {}
            return {name: self.data(item, name) for name, item in value.items()} | tool
        return value

    def _is_echo(self, number: str) -> bool:
        """The bot may have taken a phone or a RUT for an amount, and said it back as one."""
        return re.sub(r"[.,]00$|[.,]", "", number) in self._numbers

    def _names(self, text: str) -> Iterator[Span]:
        harmless = list(self._harmless(text))
        name: Span | None = None
        for word in _WORD.finditer(text):
            is_harmless = any(start <= word.start() < end for start, end in harmless)
            follows_name = bool(name and text[name[1] : word.start()] in (" ", "-"))
            if name and follows_name and not is_harmless and self._continues_name(word[0]):
                name = name[0], word.end()
                self.add_names([word[0]] if word[0].istitle() else [])
            elif self._starts_name(text, word, is_harmless=is_harmless):
                if name:
                    yield name
                name = word.span()
                self.add_names([word[0]])
        if name:
            yield name

    def _continues_name(self, word: str) -> bool:
        is_surname = (word.istitle() and len(word) > 1) or folded(word) in _common_names()["surnames"]
        return is_surname or self._is_listed(folded(word))

    def _is_listed(self, key: str) -> bool:
        return key in self._known or key in _common_names()["plain"]

    def _starts_name(self, text: str, word: re.Match[str], *, is_harmless: bool) -> bool:
        key, before = folded(word[0]), text[max(0, word.start() - _LOOK_BEHIND) : word.start()]
        is_a_word, has_capital = key in _common_names()["also_words"], word[0].istitle()
        if _INTRODUCTION.search(before):
            return key not in _common_names()["not_names"]
        if key in self._known and not is_a_word and not is_harmless:
            return True
        if is_a_word:
            is_placed = _PREPOSITION.search(before) or _AFTER_A_PERSON.match(text, word.end())
            if (has_capital and is_placed) or (key in self._known and (has_capital or is_placed)):
                return True
        if is_harmless or _SAINT.search(before):
            return False
        if self._is_listed(key) and not is_a_word:
            return True
        is_placed = _BEFORE_A_PERSON.search(before) or _AFTER_A_PERSON.match(text, word.end())
        return bool(has_capital and is_placed and key not in _common_names()["not_names"])

    def _replace(self, detail: str, label: str) -> str:
        if label in ("person", "name"):
            number = self._people.setdefault(folded(_WORD.findall(detail)[0]), len(self._people))
            if self._stand_ins:
                return STAND_IN_NAMES[number % len(STAND_IN_NAMES)]
            return f"[name {number + 1}]" if number else "[name]"
        if not self._stand_ins:
            return f"[{label}]"
        made_up = {"email": "someone@example.com", "link": "https://example.com"}
        return made_up.get(label) or _WORD.sub(lambda letters: "X" * len(letters[0]), re.sub(r"\d", "5", detail))


@cache
def _common_names() -> dict[str, frozenset[str]]:
    lists = tomllib.loads((files("inbox") / "common_names.toml").read_text("utf-8"))
    return {kind: frozenset(names.split()) for kind, names in lists.items()}
