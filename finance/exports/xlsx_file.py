"""The workbook, for people to read: text is text, and amounts and dates are numbers and dates."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from tempfile import TemporaryDirectory
from typing import IO, Any

from finance import balances
from finance.access import Access
from finance.exports import csv_file
from finance.exports.source import Record, Source, snapshot
from finance.money import Money

# The workbook's own words, in English and in Spanish, and each column's width.
_COLUMNS = {
    "date": ("Date", "Fecha", 12),
    "type": ("Type", "Tipo", 14),
    "amount": ("Amount", "Monto", 14),
    "currency": ("Currency", "Moneda", 11),
    "description": ("Description", "Descripción", 40),
    "category": ("Category", "Categoría", 20),
    "account": ("Account", "Cuenta", 20),
    "to_account": ("To account", "Cuenta de destino", 20),
    "value": ("Value in {}", "Valor en {}", 16),
    "tags": ("Tags", "Etiquetas", 20),
    "instalments": ("Instalments", "Cuotas", 13),
    "shared_with": ("Shared with", "Compartido con", 24),
    "author": ("Other author", "Otro autor", 15),
    "name": ("Name", "Nombre", 28),
    "balance": ("Balance in {}", "Saldo en {}", 18),
    "unconverted": ("Amounts with no rate", "Montos sin tipo de cambio", 28),
    "period": ("Period", "Periodo", 18),
    "starts_on": ("From", "Desde", 12),
    "ends_on": ("Until", "Hasta", 12),
    "saved": ("Saved", "Ahorrado", 14),
}
_WORDS = {
    "entries": ("Entries", "Movimientos"),
    "accounts": ("Accounts", "Cuentas"),
    "budgets": ("Budgets", "Presupuestos"),
    "goals": ("Goals", "Metas"),
    "recurring": ("Recurring", "Recurrentes"),
    "EXPENSE": ("Expense", "Gasto"),
    "INCOME": ("Income", "Ingreso"),
    "REFUND": ("Refund", "Reembolso"),
    "TRANSFER": ("Transfer", "Transferencia"),
    "bank": ("Bank", "Banco"),
    "cash": ("Cash", "Efectivo"),
    "card": ("Card", "Tarjeta"),
    "loan": ("Loan", "Préstamo"),
    "person": ("Person", "Persona"),
    "daily": ("Daily", "Diario"),
    "weekly": ("Weekly", "Semanal"),
    "biweekly": ("Every two weeks", "Cada dos semanas"),
    "semimonthly": ("Twice a month", "Quincenal"),
    "monthly": ("Monthly", "Mensual"),
    "yearly": ("Yearly", "Anual"),
    "pay_cycle": ("Pay cycle", "Ciclo de pago"),
    "cap": ("Variable cap", "Tope variable"),
}
_WORDED = ("type", "period")
_SHEETS = {
    "entries": (*csv_file.COLUMNS[:8], "value", "tags", "instalments", "shared_with", "author"),
    "accounts": ("name", "type", "balance", "unconverted"),
    "budgets": ("period", "category", "amount", "starts_on", "ends_on"),
    "goals": ("name", "amount", "saved", "ends_on"),
    "recurring": ("name", "type", "amount", "currency", "period", "category", "account", "starts_on", "ends_on"),
}


def write(access: Access, file: IO[bytes]) -> None:
    from xlsxwriter import Workbook

    with TemporaryDirectory() as folder, Workbook(file, {"constant_memory": True, "tmpdir": folder}) as workbook:
        sheets = _Sheets(workbook, access.user.locale.startswith("es"), access.book.currency)
        with snapshot():
            source = Source(access.book, access.user)
            sheets.add("entries", csv_file.rows(source))
            for name, rows in (("accounts", _accounts), ("budgets", _budgets), ("goals", _goals)):
                sheets.add(name, rows(source))
            sheets.add("recurring", _recurring(source))


class _Sheets:
    def __init__(self, workbook: Any, spanish: bool, currency: str) -> None:
        self._workbook, self._spanish, self._currency = workbook, spanish, currency
        self._format = cache(lambda pattern: workbook.add_format({"num_format": pattern}))
        self._heading = workbook.add_format({"bold": True, "bottom": 1})

    def add(self, name: str, rows: Iterable[Record]) -> None:
        sheet = self._workbook.add_worksheet(_WORDS[name][self._spanish])
        columns: Sequence[str] = _SHEETS[name]
        for index, column in enumerate(columns):
            english, spanish, width = _COLUMNS[column]
            sheet.set_column(index, index, width)
            sheet.write_string(0, index, (spanish if self._spanish else english).format(self._currency), self._heading)
        line = 0
        for line, row in enumerate(rows, 1):
            for index, column in enumerate(columns):
                value = _WORDS[row[column]][self._spanish] if column in _WORDED else row[column]
                if value is not None and value != "":
                    self._write(sheet, line, index, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, line, len(columns) - 1)

    def _write(self, sheet: Any, line: int, column: int, value: str | date | Decimal | int) -> None:
        match value:
            case str() if value.startswith("<r>") and value.endswith("</r>"):
                # The library would copy this into the file as its own markup.
                sheet.write_rich_string(line, column, value[0], value[1], value[2:], self._format("@"))
            case str():
                sheet.write_string(line, column, value, self._format("@"))  # text even after it is edited
            case date():
                sheet.write_datetime(line, column, value, self._format("yyyy-mm-dd"))
            case Decimal():
                places = -int(value.as_tuple().exponent)
                sheet.write_number(line, column, value, self._format(f"#,##0.{'0' * places}".rstrip(".")))
            case _:
                sheet.write_number(line, column, value)


def _accounts(source: Source) -> Iterator[Record]:
    for account in source.book.accounts.live():
        total = balances.balance(source.book, account)
        unconverted = ", ".join(map(str, total.unconverted))
        yield {"name": account.name, "type": account.kind, "balance": total.amount.major, "unconverted": unconverted}


def _budgets(source: Source) -> Iterator[Record]:
    for row in source.tables["budgets"]:
        yield _readable(source, row) | {"period": "cap" if row["is_cap"] else row["period"]}


def _goals(source: Source) -> Iterator[Record]:
    currency = source.book.currency
    for row in source.tables["goals"]:
        saved = sum(each["amount_minor"] for each in source.tables["goal_additions"] if each["goal"] == row["id"])
        amounts = {"amount": Money(row["target_minor"], currency).major, "saved": Money(saved, currency).major}
        yield row | amounts | {"ends_on": row["target_date"]}


def _recurring(source: Source) -> Iterator[Record]:
    for row in source.tables["recurring"]:
        if not row["removed_at"]:
            account = source.by_id("accounts")[row["account"]]["name"]
            yield _readable(source, row) | {"period": row["frequency"], "account": account}


def _readable(source: Source, row: Record) -> Record:
    amount = Money(row["amount_minor"], row.get("currency", source.book.currency)).major
    return row | {"amount": amount, "category": source.by_id("categories").get(row["category"], {}).get("name")}
