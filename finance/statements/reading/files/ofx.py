"""OFX and QFX, in SGML or XML. Banks stray so far from the standard that only the tags are relied on."""

from decimal import Decimal

from finance import money
from finance.statements.reading.cells import amounts, dates, words
from finance.statements.reading.cells.text import last_digits, tidy, with_memo
from finance.statements.reading.files import markup
from finance.statements.reading.types import MAX_LINES, Hints, Row, Source, Statement, Unreadable

_DEBITS = {"DEBIT", "FEE", "SRVCHG", "CHECK", "DIRECTDEBIT"}
_MOSTLY_DEBITS = {"POS", "ATM", "CASH", "PAYMENT", "REPEATPMT"}  # the standard leaves these to the sign
_ENDS_A_RECORD = {"stmttrn", "stmttrnp", "banktranlist", "ledgerbal", "stmtrs", "ccstmtrs", "invbanktran", "ofx"}
_FIELDS = {"trntype", "dtposted", "dtuser", "trnamt", "name", "memo", "checknum", "cursym", "correctaction"}


def read(text: str, hints: Hints) -> Statement:
    statement = Statement("ofx", "ofx")
    currency, source = hints.answers.currency or hints.currency, Source(is_card=hints.is_card)
    record: dict[str, str] | None = None
    start, is_original, is_whole = 0, False, False
    kinds: list[str] = []
    for line, name, closes, _, after in markup.tags(text.replace("<![CDATA[", "").replace("]]>", "")):
        value = "" if closes else tidy(markup.unescape(after))
        if name in _ENDS_A_RECORD:
            if record is not None and (row := _row(start, record, currency, source, statement)):
                statement.rows.append(row)
                kinds.append(record.get("trntype", "").upper())
            if len(statement.rows) + len(statement.skipped) > MAX_LINES:
                raise Unreadable("too_many_rows")
            record, start, is_original = {} if name == "stmttrn" and not closes else None, line, False
            is_whole = name == "ledgerbal" or (closes and name != "stmttrn")
            if name == "stmttrnp" and not closes:
                statement.skip(line, "pending")
        elif record is not None:
            # Under ORIGCURRENCY the amount has been converted already.
            is_original |= name == "origcurrency"
            if value and name in _FIELDS and not (name == "cursym" and is_original):
                record.setdefault(name, value)
        elif name == "curdef":
            currency = amounts.currency_in(value) or currency
        elif name in ("bankacctfrom", "ccacctfrom") and not closes:
            source = Source(is_card=name == "ccacctfrom" or hints.is_card)
        elif name == "acctid" and value:
            source = source._replace(last_digits=last_digits(value))
    if record is not None or (statement.rows and not is_whole):
        raise Unreadable("damaged")
    statement.rows = _signed(statement.rows, kinds)
    return statement


def _signed(rows: list[Row], kinds: list[str]) -> list[Row]:
    """Some banks write no amount as negative, and leave the direction to its type."""
    if any(row.amount < 0 for row in rows) or _DEBITS.isdisjoint(kinds):
        return rows
    out = _DEBITS | _MOSTLY_DEBITS
    return [row._replace(amount=-row.amount) if kind in out else row for row, kind in zip(rows, kinds, strict=True)]


def _row(line: int, record: dict[str, str], currency: str, source: Source, statement: Statement) -> Row | None:
    stamp = record.get("dtposted") or record.get("dtuser", "")
    written = dates.parse(stamp[:8]) or dates.parse(stamp[:10])
    day = written.on("dmy") if written and written.year and not (written.is_open and written.first <= 12) else None
    figure = amounts.parse(record.get("trnamt", ""))
    description = with_memo(record.get("name", ""), record.get("memo", ""))
    if not day or not figure or record.get("correctaction") == "DELETE":
        statement.skip(line, "bad_date" if not day else "void" if figure else "bad_amount", *record.values())
        return None
    if any(words.phrases().opening(words.split(description), tag) for tag in ("opening", "closing")):
        statement.skip(line, "summary", description)
        return None
    currency = amounts.currency_in(record.get("cursym", "")) or currency
    return Row(line, day, _value(figure, currency), currency, description or record.get("checknum", ""), source)


def _value(figure: amounts.Figure, currency: str) -> Decimal:
    """The standard has no thousands, so a lone mark is decimal. Only where there are no cents is "12.990" not."""
    mark = "," if "," in figure.digits else "."
    as_written = figure.value(mark)
    is_grouped = not money.decimals(currency) and as_written != as_written.to_integral_value()
    return figure.value("." if mark == "," else ",") if is_grouped else as_written
