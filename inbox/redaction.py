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
from itertools import combinations
from typing import Any

Span = tuple[int, int]

STAND_IN_NAMES = ("Fulano", "Mengano", "Zutano", "Perengano")

_NOT_IN_A_NUMBER = r"(?<![\w$])(?<!\d[.,])"
_NUMBER_ENDS = r"(?![\w]|[.,]\d)"
_PHONE_WORDS = r"tel|tel[eé]fono|fono|cel|celu|celular|whatsapp|wsp|phone|cell|n[uú]mero|number|llam\w+|call"
_BEFORE_LAST_DIGITS = r"\b(?:termina|acaba)\w* en|\bterminaci[oó]n|\bend(?:ing|s)(?: in| with)?|(?<![*•x])[*•x]{2,}"
_ID_WORDS = r"rut|run|dni|ine|nss|ssn|pasaporte|passport"
_ACCOUNT_WORDS = r"cuenta|cta|account|acct|routing|clabe|tarjeta|card"


def _after(words: str) -> str:
    """A long number within a few words of one of these. One that ends in 000 is an amount."""
    return rf"\b(?:{words})\b[^\d\n$]{{0,20}}(?P<it>\d(?:-?\d){{6,}})(?<!000){_NUMBER_ENDS}"


# In order: what one pattern has taken, the later ones leave alone.
_SHAPES = [
    (label, re.compile(pattern, re.IGNORECASE))
    for label, pattern in (
        ("link", r"\bhttps?://[^\s<>\"]*[^\s<>\".,;:!?)]"),
        ("email", r"(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+"),
        ("name", r"(?<![\w@])@[a-z]\w{3,}"),
        ("id", r"\b[a-z]{4}\d{6}[hmx][a-z]{5}[a-z\d]\d\b"),  # CURP
        ("id", r"\b[a-zñ&]{3,4}(-?)\d\d[01]\d[0-3]\d\1[a-z\d]{2}[a\d]\b"),  # RFC
        ("id", r"\brfc\b\W{0,3}(?:es |is )?(?P<it>[a-zñ&]{3,4}[ -]?\d{6}(?:[ -]?[a-z\d]{2}[a\d]\b)?)"),
        ("id", rf"{_NOT_IN_A_NUMBER}\d{{1,2}}\.?\d{{3}}\.?\d{{3}}[-‐–][\dk]\b"),  # RUT
        ("id", r"\b(?:rut|run)\b(?<!cuenta rut)\W{0,3}(?:es )?(?P<it>\d{1,2}\.?\d{3}\.?\d{3}(?<!000) ?k?)\b"),
        ("id", r"(?<![\w-])\d{3}-\d\d-\d{4}(?![\w-])"),  # a US social security number
        ("account", r"\b[a-z]{2}\d\d(?: ?[a-z\d]{4})(?: ?\d{4}){2,6}(?: ?\d{1,3})?\b"),  # IBAN
        ("account", rf"{_NOT_IN_A_NUMBER}\d{{3}}[ -]\d{{3}}[ -]\d{{11}}[ -]\d\b"),  # CLABE
        ("card", rf"{_NOT_IN_A_NUMBER}(?!(?:\d{{3}}0 ){{3}}\d{{3}}0)\d{{4}}([ .-])\d{{4}}\1\d{{4}}\1\d{{4}}\b"),
        ("card", rf"{_NOT_IN_A_NUMBER}(?:3\d{{3}}[ -]\d{{6}}[ -]\d{{5}}|\d{{15,16}})\b"),
        ("card", rf"(?:{_BEFORE_LAST_DIGITS}) ?(?P<it>\d{{4}})\b"),
        ("phone", r"(?<![\w+])\+(?:1|[2-9]\d)(?:[ .-]?\(?\d\)?){9,11}(?!\d)"),
        ("phone", rf"{_NOT_IN_A_NUMBER}(?:\(\d{{2,3}}\) ?\d{{3,4}}[ .-]?|\d{{3}}([.-])\d{{3}}\1)\d{{4}}\b"),
        # With spaces alone, it may be a list of prices, whose numbers are round.
        (
            "phone",
            rf"{_NOT_IN_A_NUMBER}(?!\d+ \d+0 \d+0\b)(?:56 ?)?(?:(?:9|\d\d)[ -]\d{{4}}|\d{{3}} \d{{3}})[ -]\d{{4}}\b",
        ),
        ("phone", _after(_PHONE_WORDS)),
        ("id", _after(_ID_WORDS)),
        ("account", _after(_ACCOUNT_WORDS)),
        ("account", r"(?<![\w-])(?=(?:-?\d){10})\d+(?:-\d+){2,}(?![\w:-])"),
        # No entry has nine digits, and a balance that has them is round or has separators.
        ("number", rf"{_NOT_IN_A_NUMBER}\d{{9,}}(?<!00000){_NUMBER_ENDS}"),
    )
]
_NUMBER = re.compile(r"(?<![\w-])\d+(?:[.,]\d+)*(?![\w-])")
_SHORTEST_ECHO = 4
_MOST_GROUPS = 12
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
        words = {_fold(word) for name in names for word in _WORD.findall(name)}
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
        found = _shaped(text)
        self._numbers.update(part for start, end, label in found if label != "link" for part in _parts(text[start:end]))
        echoes = (number for number in _NUMBER.finditer(_masked(text, found)) if self._is_echo(number[0]))
        found += [(*number.span(), "number") for number in echoes]
        found += [(*span, "person") for span in self._names(_masked(text, found))]
        for start, end, replacement in reversed([(*each[:2], self._replace(text, *each)) for each in sorted(found)]):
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
                yield from [name] if name else []
                name = word.span()
                self.add_names([word[0]])
        yield from [name] if name else []

    def _continues_name(self, word: str) -> bool:
        is_surname = (word.istitle() and len(word) > 1) or _fold(word) in _common_names()["surnames"]
        return is_surname or self._is_listed(_fold(word))

    def _is_listed(self, folded: str) -> bool:
        return folded in self._known or folded in _common_names()["plain"]

    def _starts_name(self, text: str, word: re.Match[str], *, is_harmless: bool) -> bool:
        folded, before = _fold(word[0]), text[max(0, word.start() - _LOOK_BEHIND) : word.start()]
        is_a_word, has_capital = folded in _common_names()["also_words"], word[0].istitle()
        if _INTRODUCTION.search(before):
            return folded not in _common_names()["not_names"]
        if folded in self._known and not is_a_word and not is_harmless:
            return True
        if is_a_word:
            is_placed = _PREPOSITION.search(before) or _AFTER_A_PERSON.match(text, word.end())
            if (has_capital and is_placed) or (folded in self._known and (has_capital or is_placed)):
                return True
        if is_harmless or _SAINT.search(before):
            return False
        if self._is_listed(folded) and not is_a_word:
            return True
        is_placed = _BEFORE_A_PERSON.search(before) or _AFTER_A_PERSON.match(text, word.end())
        return bool(has_capital and is_placed and folded not in _common_names()["not_names"])

    def _replace(self, text: str, start: int, end: int, label: str) -> str:
        detail = text[start:end]
        if label in ("person", "name"):
            number = self._people.setdefault(_fold(_WORD.findall(detail)[0]), len(self._people))
            if self._stand_ins:
                return STAND_IN_NAMES[number % len(STAND_IN_NAMES)]
            return f"[name {number + 1}]" if number else "[name]"
        if not self._stand_ins:
            return f"[{label}]"
        made_up = {"email": "someone@example.com", "link": "https://example.com"}
        return made_up.get(label) or _WORD.sub(lambda letters: "X" * len(letters[0]), re.sub(r"\d", "5", detail))


def _shaped(text: str) -> list[tuple[int, int, str]]:
    found: list[tuple[int, int, str]] = []
    for label, pattern in _SHAPES:
        group = "it" if "it" in pattern.groupindex else 0
        if new := [(*match.span(group), label) for match in pattern.finditer(text)]:
            found += new
            text = _masked(text, new)
    return found


def _parts(detail: str) -> Iterator[str]:
    """Each run of a detail's groups of digits, unless it is short or round enough to be any price."""
    groups = re.findall(r"\d+", detail)[:_MOST_GROUPS]
    runs = ("".join(groups[start:end]) for start, end in combinations(range(len(groups) + 1), 2))
    return (run for run in runs if len(run) >= _SHORTEST_ECHO and not run.endswith("0" if len(run) < 6 else "000"))


def _masked(text: str, found: Iterable[tuple[int, int, str]]) -> str:
    for start, end, _ in found:
        text = text[:start] + "\n" * (end - start) + text[end:]
    return text


def _fold(word: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFD", word.lower()) if not unicodedata.combining(char))


@cache
def _common_names() -> dict[str, frozenset[str]]:
    lists = tomllib.loads((files("inbox") / "common_names.toml").read_text("utf-8"))
    return {kind: frozenset(names.split()) for kind, names in lists.items()}
