"""What a bank's description says: the merchant, without the bank's noise, and what kind of movement it is."""

import re
from enum import StrEnum

from finance.statements.reading import words
from finance.statements.reading.direction import is_bare_payment

_NOISE = re.compile(
    r"""
    \b(?:ppd|web|ccd|tel|co|orig)\ id:.*
    | \b(?:ref|referencia|folio|aut|auth|rfc|conf|trace|clave\ de\ rastreo)\b[.:\#\ ]+[a-z]{0,4}\ ?\d\S*
    | (?:\b(?:card|tarjeta|tarj)\.?\ )?(?<!\S)\d{0,6}[x*]{3,}[x*\ -]{0,16}\d{2,4}\b
    | \b(?:card|tarjeta)\ \d{4}\b
    | (?:\bon\ )?(?<!\S)\d{1,4}[/-]\d\d(?:[/-]\d{2,4})?(?!\S) | (?<!\S)\d\d\.\d\d\.\d{2,4}(?!\S)
    | (?<!\S)\d\d:\d\d(?::\d\d)?(?!\S)
    | \#\ ?\d+ | (?<!\S)[a-z]{0,4}\d[\d-]{5,}[a-z\d]*(?!\S) | \*(?=[a-z]{0,8}\d)[a-z\d]{5,}
    """,
    re.IGNORECASE | re.VERBOSE,
)
_PROCESSOR = re.compile(
    r"^(?:sq|tst|pp|paypal|mp|merpago|mercado ?pago|sumup|clip|zettle|iz|sp|dlo|payu|flow|ebanx|stripe) ?\* ?",
    re.IGNORECASE,
)
_LETTERS = re.compile(r"[^\W\d_]{2}")


class Nature(StrEnum):
    PLAIN = ""
    REFUND = "refund"
    CARD_PAYMENT = "card_payment"
    CASH = "cash"


def merchant(description: str) -> str:
    """ "PEBBLEWICK GROCER" for "POS PURCHASE 05/03 SQ *PEBBLEWICK GROCER #0412". What is all noise stays as it is."""
    known, parts = words.phrases(), _NOISE.sub(" ", description).split()
    if count := known.opening(words.split(" ".join(parts[:5])), "prefix"):
        cut = next(at for at in range(1, 6) if len(words.split(" ".join(parts[:at]))) >= count)
        if len(words.split(" ".join(parts[:cut]))) == count and _LETTERS.search("".join(parts[cut:])):
            parts = parts[cut + (parts[cut].isdigit() and len(parts[cut]) == 4) :]
    if len(parts) > 1 and "suffix" in known.whole(words.split(parts[-1])):
        parts.pop()
    name = " ".join(_PROCESSOR.sub("", " ".join(parts)).replace("*", " ").split()).strip(" ,;:-")
    return name if _LETTERS.search(name) and description[0] not in "=+-@" else description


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
