"""The total that a Mexican ticket spells out: "CIENTO DOCE PESOS 50/100 M.N."."""

import re
from collections.abc import Sequence
from decimal import Decimal

_SMALL = (
    "CERO UN DOS TRES CUATRO CINCO SEIS SIETE OCHO NUEVE DIEZ ONCE DOCE TRECE CATORCE QUINCE DIECISEIS DIECISIETE"
    " DIECIOCHO DIECINUEVE VEINTE VEINTIUN VEINTIDOS VEINTITRES VEINTICUATRO VEINTICINCO VEINTISEIS VEINTISIETE"
    " VEINTIOCHO VEINTINUEVE"
)
_TENS = "TREINTA CUARENTA CINCUENTA SESENTA SETENTA OCHENTA NOVENTA"
_HUNDREDS = "CIENTO DOSCIENTOS TRESCIENTOS CUATROCIENTOS QUINIENTOS SEISCIENTOS SETECIENTOS OCHOCIENTOS NOVECIENTOS"
_VALUES = {
    **{word: number for number, word in enumerate(_SMALL.split())},
    **{word: 10 * number for number, word in enumerate(_TENS.split(), 3)},
    **{word: 100 * number for number, word in enumerate(_HUNDREDS.split(), 1)},
    **{"UNO": 1, "VEINTIUNO": 21, "CIEN": 100, "Y": 0, "MIL": 1000},
}
_WORD = "|".join(sorted(_VALUES, key=len, reverse=True))
# It must open its line, so that a smudged first word does not leave a smaller number. It may run on to the next.
_SPELLED = re.compile(
    rf"^[^\w\n]*(?:(?:SON|(?:IMPORTE|TOTAL|CANTIDAD) (?:CON|EN) LETRAS?)\W*)?((?:(?:{_WORD})\s?){{1,12}})"
    r"PESOS?\s?(?:CON\s)?(\d\d) ?/ ?100",
    re.MULTILINE,
)


def total_in(lines: Sequence[str]) -> Decimal | None:
    match = _SPELLED.search("\n".join(lines))
    if not match:
        return None
    pesos = 0
    for word in re.findall(_WORD, match[1]):
        pesos = (pesos or 1) * 1000 if word == "MIL" else pesos + _VALUES[word]
    return Decimal(f"{pesos}.{match[2]}")
