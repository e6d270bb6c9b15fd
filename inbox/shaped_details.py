"""The personal details that are known by their shape: addresses, phones, and the numbers of ids, cards and accounts."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations

Found = tuple[int, int, str]  # its start, its end, and what it is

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
_SHORTEST_ECHO = 4
_MOST_GROUPS = 12


def find(text: str) -> list[Found]:
    found: list[Found] = []
    for label, pattern in _SHAPES:
        group = "it" if "it" in pattern.groupindex else 0
        if new := [(*match.span(group), label) for match in pattern.finditer(text)]:
            found += new
            text = blanked(text, new)
    return found


def digit_runs(detail: str) -> Iterator[str]:
    """Each run of a detail's groups of digits, unless it is short or round enough to be any price."""
    groups = re.findall(r"\d+", detail)[:_MOST_GROUPS]
    runs = ("".join(groups[start:end]) for start, end in combinations(range(len(groups) + 1), 2))
    return (run for run in runs if len(run) >= _SHORTEST_ECHO and not run.endswith("0" if len(run) < 6 else "000"))


def blanked(text: str, found: Iterable[Found]) -> str:
    """With line breaks in their place, so that nothing matches across one and every position stays."""
    for start, end, _ in found:
        text = text[:start] + "\n" * (end - start) + text[end:]
    return text
