"""ISO 20022's CAMT.053, and its kin 052 and 054, in any version."""

import re
from decimal import Decimal
from xml.parsers import expat

from finance.statements.reading.cells import amounts, dates
from finance.statements.reading.cells.text import last_digits, tidy
from finance.statements.reading.types import MAX_LINES, MAX_TEXT, Hints, Row, Source, Statement, Unreadable

_STATEMENTS = ("Stmt", "Rpt", "Ntfctn")
_RECORDS = ("Ntry", "Bal", "Acct")
_DEEPEST = 40
_MOST_FIELDS = 300
_AMOUNT = re.compile(r"[0-9]{0,18}\.?[0-9]{1,8}")


def read(text: str, hints: Hints) -> Statement:
    reader = _Reader(hints)
    try:
        reader.parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise Unreadable("damaged") from error
    return reader.statement


class _Reader:
    """Keeps one record at a time, as its texts by their paths, so that no tree is ever built."""

    def __init__(self, hints: Hints) -> None:
        self.statement = Statement("camt", "camt")
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler, self.parser.EntityDeclHandler = self._text, self._refuse_entity
        self._is_card, self._assumed_currency = hints.is_card, hints.answers.currency or hints.currency
        self._path: list[str] = []
        self._depth = self._line = self._first_row = 0  # the depth of the open record
        self._fields: dict[str, str] = {}
        self._content = ""
        self._source, self._currency = Source(), ""
        self._balances: dict[str, tuple[Decimal, str]] = {}

    def _refuse_entity(self, *_: object) -> None:
        raise Unreadable("xml_entities")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if name in _RECORDS and not self._depth and self._path and self._path[-1] in _STATEMENTS:
            self._depth, self._line, self._fields = len(self._path) + 1, self.parser.CurrentLineNumber, {}
        self._path.append(name)
        self._content = ""
        if len(self._path) > _DEEPEST:
            raise Unreadable("damaged")
        if self._depth and self._path[self._depth :] == ["Amt"]:
            self._fields["Ccy"] = attributes.get("Ccy", "")

    def _text(self, content: str) -> None:
        self._content = (self._content + content)[: 4 * MAX_TEXT]

    def _end(self, _: str) -> None:
        if self._depth == len(self._path):
            self._depth = 0
            {"Ntry": self._entry, "Bal": self._balance, "Acct": self._account}[self._path[-1]]()
        elif self._depth and self._content.strip() and len(self._fields) < _MOST_FIELDS:
            path, content = "/".join(self._path[self._depth :]), tidy(self._content)
            if path.endswith("Ustrd") and path in self._fields:
                self._fields[path] = f"{self._fields[path]} {content}"[:MAX_TEXT]
            self._fields.setdefault(path, content)
        elif not self._depth and self._path[-1] in _STATEMENTS:
            self._check_balances()
        self._path.pop()
        self._content = ""

    def _first(self, *paths: str) -> str:
        return next(filter(None, map(self._fields.get, paths)), "")

    def _amount(self) -> Decimal | None:
        """The indicator gives the direction of a reversal too."""
        side = {"CRDT": 1, "DBIT": -1}.get(self._first("CdtDbtInd"))
        return side * Decimal(self._fields["Amt"]) if side and _AMOUNT.fullmatch(self._first("Amt")) else None

    def _account(self) -> None:
        self._source = Source(last_digits(self._first("Id/IBAN", "Id/Othr/Id")), self._is_card)
        self._currency = self._first("Ccy")

    def _balance(self) -> None:
        if (amount := self._amount()) is not None:
            self._balances[self._first("Tp/CdOrPrtry/Cd")] = amount, self._first("Ccy")

    def _entry(self) -> None:
        statement, amount = self.statement, self._amount()
        if len(statement.rows) + len(statement.skipped) > MAX_LINES:
            raise Unreadable("too_many_rows")
        written = dates.parse(self._first("BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm")[:10])
        day = written.on("dmy") if written and written.year and not written.is_open else None
        details = "NtryDtls/TxDtls"
        party = f"{details}/RltdPties/{'Dbtr' if amount and amount > 0 else 'Cdtr'}"
        remark = self._first(f"{details}/RmtInf/Ustrd", f"{details}/AddtlTxInf", "AddtlNtryInf")
        description = f"{self._first(f'{party}/Nm', f'{party}/Pty/Nm')} {remark}".strip()[:MAX_TEXT]
        if self._first("Sts", "Sts/Cd") in ("PDNG", "INFO", "FUTR"):
            statement.skip(self._line, "pending", description)
        elif day and amount is not None:
            currency = amounts.currency_in(self._first("Ccy") or self._currency) or self._assumed_currency
            statement.rows.append(Row(self._line, day, amount, currency, description, self._source))
        else:
            statement.skip(self._line, "bad_amount" if day else "bad_date", description)

    def _check_balances(self) -> None:
        opening, closing = self._balances.get("OPBD") or self._balances.get("PRCD"), self._balances.get("CLBD")
        net = sum(row.amount for row in self.statement.rows[self._first_row :])
        if opening and closing and opening[1] == closing[1] and opening[0] + net != closing[0]:
            self.statement.warn("totals_mismatch", opening=f"{opening[0]:f}", closing=f"{closing[0]:f}")
        self._balances, self._first_row = {}, len(self.statement.rows)
