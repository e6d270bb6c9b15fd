"""A receipt's currency. "$" is that of all three countries, so their paperwork has to tell."""

import re
from collections.abc import Sequence

CODES = ("USD", "MXN", "CLP", "EUR", "GBP", "CAD", "ARS", "COP", "BRL", "PEN", "UYU")

_STATES = (
    "AL|AK|AZ|AR|CA|CO|CT|DC|DE|FL|GA|HI|ID|IL|IN|IA|KS|KY|LA|ME|MD|MA|MI|MN|MS|MO|MT|NE|NV|NH|NJ|NM|NY|NC|ND|OH|OK"
    "|OR|PA|PR|RI|SC|SD|TN|TX|UT|VT|VA|WA|WV|WI|WY"
)
_SIGNS = {
    "CLP": r"\b\d{1,2}\.?\d{3}\.?\d{3} ?- ?[\dK]\b|\bS\.?I\.?I\b|TRANSBANK|REDCOMPRA|BOLETA ELECTRONICA|\bCLP\b",
    "MXN": r"\bR\.?F\.?C\b|\b[A-Z]{3,4}-?\d{6}-?[A-Z\d]{3}\b(?<!\d{9})"
    r"|100 ?M\.? ?N\b|\bDE C\.? ?V\b|\b(CFDI|IEPS|MXN)\b",
    "USD": rf"[A-Z]{{3}},? ({_STATES}),? \d{{5}}(-\d{{4}})?$|\bSALES ?TAX\b|\bUSD\b",
    "EUR": r"€|\bEUR\b",
    "GBP": r"£|\bGBP\b",
}
_NAMES = {
    "USD": r"\bUS ?\$|\bDOLARES\b|\bDLLS\b",
    "MXN": r"\bMX ?\$|\bM\.? ?N\b",
    "EUR": "€",
    "GBP": "£",
    "BRL": r"\bR\$",
    "PEN": r"\bS/\.? ?\d",
}
_CODE = re.compile(rf"(?<![A-Z])({'|'.join(CODES)})(?![A-Z])")


def home_currency(lines: Sequence[str]) -> str | None:
    """That of the country with most signs on the receipt, if one has."""
    counts = {code: sum(bool(re.search(signs, line)) for line in lines) for code, signs in _SIGNS.items()}
    first, second, *_ = sorted(counts, key=lambda code: -counts[code])
    return first if counts[first] > counts[second] else None


def named_currency(line: str) -> str | None:
    if code := _CODE.search(line):
        return code[1]
    return next((code for code, names in _NAMES.items() if re.search(names, line)), None)
