"""From a file, or its lines, to a receipt, unless it is some other paper."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from bot.media import ocr, pictures
from bot.media.errors import Reason, Unreadable
from bot.media.folding import folded
from bot.media.receipts import dates, merchants, origins, spelled, totals
from bot.media.receipts.figures import Figure, figures_in
from bot.media.receipts.labels import Role

_MOST_LINES = 500
_LONGEST_LINE = 200
_FULL_TEXT_LINES = 8  # a scan's text layer may hold a stamp or a page number, but not this much

_RECEIPT_WORD = re.compile(
    r"\b(BOLETA|FACTURA|COMPROBANTE|RECIBO|TICKET|RUT|RFC|FOLIO|CAJA|CAJER[OA]|AUTORIZACION|APROBAD[OA]|SU COMPRA"
    r"|SU VISITA|RECEIPT|INVOICE|CASHIER|APPROVED|AUTH|THANK YOU|THANKS FOR)\b"
)
# Papers with a total that nobody spent.
_OTHER_PAPER = re.compile(
    r"^\W*(ESTADO DE CUENTA|CARTOLA|LIQUIDACION DE (SUELDO|REMUNERACION)|RECIBO DE NOMINA|COTIZACION|NOTA DE CREDITO"
    r"|((ACCOUNT|BANK|CARD|CREDIT CARD|EARNINGS) )STATEMENT|STATEMENT (PERIOD|DATE)|PAY ?(STUB|SLIP))"
    r"|^\W*((TRANSACCION|VENTA|TRANSACTION) )?(RECHAZAD[OA]|DECLINED|ANULACION|DEVOLUCION|REFUND|ESTIMATE|QUOTE)\W*$"
)


@dataclass(frozen=True)
class Receipt:
    merchant: str | None
    date: datetime.date | None
    total: Decimal  # positive, in major units
    currency: str | None  # None unless the receipt names it, or shows its country


def read(data: bytes, locale: str, today: datetime.date) -> Receipt:
    """From a photo or a PDF. A PDF that has its text needs no OCR."""
    lines = pictures.text_layer(data)
    try:
        return from_lines(lines, locale, today)
    except Unreadable:
        if len(lines) >= _FULL_TEXT_LINES:
            raise
    return from_lines(ocr.read_lines(pictures.open_picture(data)), locale, today)


def from_lines(lines: Sequence[str], locale: str, today: datetime.date) -> Receipt:
    """From the printed lines, top to bottom. The locale settles only 03/04, where the receipt shows no country."""
    printed = [unicodedata.normalize("NFC", line[:_LONGEST_LINE]) for line in lines[:_MOST_LINES] if line.strip()]
    plain = [folded(line) for line in printed]
    home = origins.home_currency(plain)
    figures = figures_in(plain)
    total = totals.choose(figures, spelled.total_in(plain))
    day = dates.date_in(plain, today, day_first=home != "USD" if home else locale != "en-US", is_sure=bool(home))
    if total is None or any(map(_OTHER_PAPER.search, plain)) or not _is_receipt(plain, figures, total, home, day):
        raise Unreadable(Reason.NO_RECEIPT)
    currency = origins.named_currency(total.line) or home
    return Receipt(merchants.merchant_in(printed, is_chilean=home == "CLP"), day, total.amount, currency)


def _is_receipt(
    lines: Sequence[str], figures: Sequence[Figure], total: Figure, home: str | None, day: datetime.date | None
) -> bool:
    """Scoreboards and spreadsheets have totals too."""
    other_roles = {figure.role for figure in figures if figure is not total} - {Role.OTHER, Role.DOUBTFUL, total.role}
    signs = [home, any(map(_RECEIPT_WORD.search, lines)), *other_roles]
    if total.looks_like_money:
        return any(signs) or (total.role is not Role.AMOUNT and day is not None and "$" in "".join(lines))
    return sum(map(bool, signs)) >= 2
