"""What the words before an amount make it."""

import re
from enum import Enum, auto
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from bot.media.receipts.origins import CODES


class Role(Enum):
    FINAL = auto()  # "total a pagar", "grand total"
    TOTAL = auto()
    AMOUNT = auto()  # "monto", "amount": the total, where nothing is called that
    DOUBTFUL = auto()  # "total" among unknown words, as in a toothpaste's name
    SUBTOTAL = auto()
    TAX = auto()
    TIP = auto()
    SUGGESTION = auto()  # a tip that may not have been left
    DISCOUNT = auto()
    CASH = auto()
    CHANGE = auto()
    CARD = auto()
    OTHER = auto()


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A label with one of these words has that role, even if it says "total" too. The first that matches wins.
_TELLING = [
    (Role.SUGGESTION, _words("SUGERIDA SUGERIDO SUGGESTED OPCIONAL")),
    (Role.OTHER, _words("ITEMS ARTICULOS ARTS PRODUCTOS UNIDADES PIEZAS LITROS GALLONS QTY CANTIDAD SOLD")),
    (Role.OTHER, _words("PUNTOS POINTS REWARDS ACUMULADO SALDO REMAINING PREVIOUS ANTERIOR CUOTA CUOTAS BACK REFUND")),
    (Role.DISCOUNT, _words("DESCUENTO DESCUENTOS DCTO DSCTO DESC AHORRO AHORROS AHORRADO AHORRASTE REDONDEO")),
    (Role.DISCOUNT, _words("DISCOUNT DISCOUNTS SAVINGS SAVING SAVED COUPON COUPONS")),
    (Role.SUBTOTAL, _words("SUBTOTAL SUB NETO NET AFECTO EXENTO GRAVADO TAXABLE PARCIAL SIN BEFORE")),
    (Role.TAX, _words("IVA IEPS IMPUESTO IMPUESTOS TAX TAXES VAT")),
    (Role.TIP, _words("PROPINA TIP GRATUITY")),
    (Role.CHANGE, _words("VUELTO CAMBIO CHANGE")),
    (Role.CARD, _words("TARJETA TARJ DEBITO CREDITO REDCOMPRA VISA MASTERCARD AMEX DISCOVER DEBIT CREDIT CARD")),
    (Role.CASH, _words("EFECTIVO RECIBIDO ENTREGADO CASH TENDERED TENDER TEND")),
]
_FINAL = _words("PAGAR GRAND GRAN FINAL DUE GENERAL")
_AMOUNT = _words("MONTO IMPORTE VALOR VENTA COMPRA AMOUNT BALANCE PURCHASE SALE CHARGED PAID PAGADO")
_FILLERS = frozenset(CODES) | _words(
    "A DE DEL LA EL SU EN TO THE YOUR OF BOLETA TICKET CUENTA CONSUMO FACTURA PEDIDO BRUTO COBRADO CARGO ORDER CHECK"
    " BILL INVOICE TRANSACTION CHARGE FUEL PAY PAYMENT PAGO PESOS DOLARES DLLS MN US MX IN OUT TAKE EAT DINE GO"
)
_KNOWN = sorted(
    {"TOTAL"}.union(_FINAL, _AMOUNT, _FILLERS, *(words for _, words in _TELLING)), key=lambda w: (-len(w), w)
)
_LOOKALIKES = str.maketrans("0145678|!", "OIASGTBII")
# "Total con IVA" and "total (tax included)" are totals, and not the tax.
_INCLUDED = re.compile(
    r"(?<=TOTAL)\b(.*?) (?:(?:CON|C|MAS|WITH|W|AFTER|INCL?|INCLUYE|INCLUDING) (?:IVA|TAX|PROPINA|TIP|DESCUENTOS?)"
    r"|(?:IVA|TAX|PROPINA|TIP) (?:INCL?|INCLUID[OA]|INCLUDED)|SIN PROPINA|BEFORE TIP)\b"
)
_SPACED_OUT = re.compile(r"(?<![A-Z0-9])[A-Z0-9](?:[ .][A-Z0-9])+(?![A-Z0-9])")


def role_of(label: str) -> Role:
    label = _SPACED_OUT.sub(lambda match: re.sub("[ .]", "", match[0]), label.replace("+", " MAS "))
    pieces = (piece for piece in re.findall(r"[A-Z0-9|!]+", label) if re.search("[A-Z]", piece))
    words = set(_INCLUDED.sub(r"\1", " ".join(map(_mended, pieces))).split())
    for role, telling in _TELLING:
        if words & telling:
            return role
    is_clean = all(len(word) == 1 for word in words - {"TOTAL"} - _FINAL - _AMOUNT - _FILLERS)
    if "TOTAL" in words and not is_clean:
        return Role.DOUBTFUL
    if not is_clean:
        return Role.OTHER
    if "TOTAL" in words:
        return Role.FINAL if words & _FINAL else Role.TOTAL
    if words & {"PAGO", "PAYMENT"} and not words & (_AMOUNT | _FINAL):
        return Role.CASH
    return Role.AMOUNT if words & (_AMOUNT | {"PAGAR", "DUE"}) else Role.OTHER


@lru_cache(maxsize=1024)
def _mended(word: str) -> str:
    """The known word, or words run together, that OCR made this of."""
    word = word.translate(_LOOKALIKES)
    if word in _KNOWN:
        return word
    if len(word) > 5 and (parts := _split(word)):
        return " ".join(parts)
    near = (known for known in _KNOWN if len(known) >= 5 and Levenshtein.distance(word, known, score_cutoff=1) <= 1)
    return next(near, word)


def _split(word: str, most: int = 3) -> list[str]:
    if word in _KNOWN:
        return [word]
    for known in _KNOWN if most > 1 else ():
        if word.startswith(known) and (rest := _split(word.removeprefix(known), most - 1)):
            return [known, *rest]
    return []
