"""What a bank's description says: the merchant, without the bank's noise, and what kind of movement it is."""

import re
from enum import StrEnum
from functools import lru_cache
from itertools import accumulate

from finance.statements.reading.cells import words
from finance.statements.reading.rows.direction import is_bare_payment

_NOISE = re.compile(
    r"""
    (?: (?<!\w) | (?=[\#*]) ) (?:  # none starts inside a word, and not looking there is several times quicker
    \b(?:ppd|web|ccd|tel|co|orig)\ id:.*
    | \b(?:ref|referencia|folio|aut|auth|rfc|conf|trace|clave\ de\ rastreo)\b[.:\#\ ]+[a-z]{0,4}\ ?\d\S*
    | (?:\b(?:card|tarjeta|tarj)\.?\ )?(?<!\S)\d{0,6}[x*]{3,}[x*\ -]{0,16}\d{2,4}\b
    | \b(?:card|tarjeta)\ \d{4}\b
    | (?:\bon\ )?(?<!\S)\d{1,4}[/-]\d\d(?:[/-]\d{2,4})?(?!\S) | (?<!\S)\d\d\.\d\d\.\d{2,4}(?!\S)
    | (?<!\S)\d\d:\d\d(?::\d\d)?(?!\S)
    | \#\ ?\d+ | (?<!\S)[a-z]{0,4}\d[\d-]{5,}[a-z\d]*(?!\S) | \*(?=[a-z]{0,8}\d)[a-z\d]{5,}
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_PROCESSOR = re.compile(
    r"^(?:sq|tst|pp|paypal|mp|merpago|mercado ?pago|sumup|clip|zettle|iz|sp|dlo|payu|flow|ebanx|stripe) ?\* ?",
    re.IGNORECASE,
)
_LONGEST_PREFIX = 5
_LETTERS = re.compile(r"[^\W\d_]{2}")


class Nature(StrEnum):
    PLAIN = ""
    REFUND = "refund"
    CARD_PAYMENT = "card_payment"
    CASH = "cash"


def merchant(description: str) -> str:
    """ "PEBBLEWICK GROCER" for "POS PURCHASE 05/03 SQ *PEBBLEWICK GROCER #0412". What is all noise stays as it is."""
    name = _name(_NOISE.sub(" ", description))
    return name if _LETTERS.search(name) and description[0] not in "=+-@" else description


@lru_cache(maxsize=4096)  # without its numbers, a description often comes again
def _name(text: str) -> str:
    parts = _without_prefix(text.split())
    if len(parts) > 1 and "suffix" in words.phrases().whole(words.split(parts[-1])):
        parts.pop()
    return " ".join(_PROCESSOR.sub("", " ".join(parts)).replace("*", " ").split()).strip(" ,;:-")


def _without_prefix(parts: list[str]) -> list[str]:
    """Without "POS PURCHASE" and the card's four digits after it, if a name follows."""
    opening = list(map(words.split, parts[:_LONGEST_PREFIX]))
    length = words.phrases().opening(sum(opening, ()), "prefix")
    ends = list(accumulate(map(len, opening)))  # in words, of which "POS-PURCHASE" is two
    if not length or length not in ends:
        return parts
    rest = parts[ends.index(length) + 1 :]
    if not _LETTERS.search("".join(rest)):
        return parts
    return rest[1:] if rest[0].isdigit() and len(rest[0]) == 4 else rest


def nature(description: str, *, is_money_in: bool, is_card: bool) -> Nature:
    said = words.split(description)
    cues = words.phrases().anywhere(said)
    if is_money_in and is_card:  # nothing is income there
        is_payment = cues & {"card_thanks", "card_payment", "autopay", "payment", "money_in"} or is_bare_payment(said)
        return Nature.CARD_PAYMENT if is_payment and "refund" not in cues else Nature.REFUND
    if is_money_in:
        return Nature.REFUND if "refund" in cues and "tax" not in cues else Nature.PLAIN
    if "fee" in cues:
        return Nature.PLAIN
    if "cash" in cues:
        return Nature.CASH
    return Nature.CARD_PAYMENT if "card_payment" in cues and not is_card else Nature.PLAIN


def keywords(text: str) -> set[str]:
    """The words by which two descriptions can be told to name the same thing."""
    return {
        word
        for word in words.split(text)
        if len(word) > 2 and word.isalpha() and not words.phrases().whole((word,)) - {"shop", "salary"}
    }
