"""Fuzzes one of Tally's own parsers. It is not run with the tests, and needs `pip install atheris`.

python -m tests.finance.statements.fuzz csv -max_total_time=60 -timeout=10

Any exception but a refusal is a fault. Workbooks and PDFs are opened by libraries, so their targets start after that.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["finance.statements"]):
    from accounts.errors import Invalid
    from finance.statements import merchants
    from finance.statements.reading import formats
    from finance.statements.reading.cells.text import decode
    from finance.statements.reading.files import camt, delimited, markup, ofx, qif, workbooks
    from finance.statements.reading.pages import pieces
    from finance.statements.reading.rows import tabular

from tests.finance.statements import test_formats
from tests.finance.statements.helpers import hints
from tests.finance.statements.test_layouts import LAYOUTS

PAGES = [each.partition("\n")[2] for each in LAYOUTS if each.startswith("pdf")]
TABLES = [each.partition("\n")[2] for each in LAYOUTS if not each.startswith("pdf")]
HTML = ["<table><tr><td colspan=1>" + each.replace(";", "<td>").replace("\n", "<tr><td>") for each in TABLES]


def _cells(text):
    def typed(cell):
        with suppress(ValueError):
            return float(cell)
        return cell

    return [None, *((number, list(map(typed, line.split(";")))) for number, line in enumerate(text.split("\n"), 1))]


TARGETS = {
    "csv": (lambda text, given: tabular.read([delimited.lines(text)], "csv", given), TABLES),
    "html": (lambda text, given: tabular.read([markup.lines(text)], "html", given), HTML),
    "sheet": (lambda text, given: tabular.read(workbooks.sheets(_cells(text)), "xlsx", given), TABLES),
    "pdf": (lambda text, given: formats.read_pdf(pieces.of_text(text), given), PAGES),
    "ofx": (ofx.read, [test_formats.OFX]),
    "qif": (qif.read, [test_formats.QIF]),
    "camt": (camt.read, [test_formats.CAMT]),
}
HINTS = [hints(), hints("es-CL"), hints("es-MX", date_order="ymd", year=2024), hints(date_order="dmy", direction="out")]


def main():
    parse, seeds = TARGETS[sys.argv[1]]

    def one_input(data):
        with suppress(Invalid):
            for row in parse(decode(data), HINTS[len(data) % len(HINTS)]).rows:
                assert row.amount.is_finite()
                assert len(merchants.merchant(row.description).encode().decode()) < 500

    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_text(seed, "utf-8")
        atheris.Setup([sys.argv[0], corpus, *sys.argv[2:]], one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
