"""The shop's name: the first line that is not paperwork, an address or a greeting."""

import re
from collections.abc import Sequence

from bot.media.folding import folded

_TOP_LINES = 8
_LONGEST = 60
_INTRODUCTION = re.compile(
    r"^(welcome to|bienvenid[oa]s? al?|gracias por (comprar|su compra) en|thank you for \w+ (at|with)"
    r"|(your )?receipt from|raz[oó]n social|comercio(?=:)|emisor(?=:))\b:? *",
    re.IGNORECASE,
)
_PAPERWORK = re.compile(
    r"^\W*(R\.? ?U\.? ?T|R\.? ?F\.? ?C|S\.? ?I\.? ?I|BOLETA|FACTURA|ELECTRONICA|COMPROBANTE|RECIBO|TICKET|FOLIO"
    r"|NOTA DE|TRANSBANK|GETNET|REDCOMPRA|VENTA|COMPRA|TARJETA|COPIA|DUPLICADO|ORIGINAL|VALIDO|PRE ?CUENTA|GIRO"
    r"|FECHA|SUC|SUCURSAL|TEL|FONO|CAJA|MESA|BIENVENID[OA]S?|GRACIAS|AV|AVDA|AVENIDA|CALLE|BLVD|COL|CASA MATRIZ"
    r"|(SALES |CUSTOMER |MERCHANT )?(RECEIPT|COPY)|INVOICE|WELCOME|THANKS?|DATE|ORDER|STORE|TABLE|PAGE"
    r"|WWW|HTTPS?)(?![A-Z])"
    r"|\d[.,]\d\d|\d[/:]\d|\$|@|^\d+ .*\b(ST|STREET|AVE|AVENUE|RD|ROAD|BLVD|DR|HWY|WAY)\b"
)
# A letterhead has the tax number or the paper's title beside the name.
_BESIDE = re.compile(r" (R\.?U\.?T|R\.?F\.?C|BOLETA|FACTURA|RECEIPT|INVOICE)\b.*| ?(STORE )?# ?\d+.*", re.IGNORECASE)
_LEGAL_FORM = re.compile(
    r"[ ,]+(S\.? ?A\.?(B\.?|P\.?I\.?)?( ?DE ?C\.? ?V)?|S\.? DE R\.? ?L.*|LTDA|LIMITADA|E\.?I\.?R\.?L|INC|LLC|CORP)\.?$",
    re.IGNORECASE,
)
_JOINERS = {"de", "del", "y", "of", "the", "and"}
_ARTICLES = {"el", "la", "las", "los"}


def merchant_in(lines: Sequence[str], *, is_chilean: bool) -> str | None:
    for line in lines[:_TOP_LINES]:
        text = "".join(each for each in " ".join(line.split()) if each.isprintable()).strip(" *=-_~#|")
        name = _INTRODUCTION.sub("", text)
        if _PAPERWORK.match(folded(name)):
            continue
        name = _LEGAL_FORM.sub("", _BESIDE.sub("", name))
        if is_chilean:  # elsewhere a spa is a spa
            name = re.sub(r"(?i) S\.?P\.?A\.?$", "", name)
        if sum(map(str.isalpha, name)) >= max(3, len(name) / 2) and not _PAPERWORK.search(folded(name)):
            return _in_title_case(name.strip(" ,:!¡"))[:_LONGEST].strip()
    return None


def _in_title_case(name: str) -> str:
    if not name.isupper():
        return name

    def cased(match: re.Match[str]) -> str:
        word, before = match[0], name[: match.start()].lower().split()[-1:]
        # "Casa de la Empanada", but "Farmacia La Esquina".
        if before and (word.lower() in _JOINERS or (word.lower() in _ARTICLES and before[0] in _JOINERS)):
            return word.lower()
        return word.capitalize() if re.search("[AEIOUY]", folded(word)) else word  # CVS stays as it is

    return re.sub(r"[^\W\d_][\w'’]*", cased, name)
