from pathlib import Path

import pytest

from finance.statements.reading import formats
from finance.statements.reading.native.pdf import read as placed_text
from finance.statements.reading.types import Unclear
from tests.finance.statements.helpers import figures, hints, pdf, read

LAYOUTS = (Path(__file__).parent / "layouts.txt").read_text("utf-8").split("\n=== ")[1:]


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.partition(" |")[0])
def test_a_layout_is_read_with_no_mapping(layout):
    title, _, text = layout.partition("\n")
    name, locale, about, *rows = title.split(" | ")
    if about.startswith("asks"):
        with pytest.raises(Unclear) as question:
            read(text, locale)
        assert question.value.cause == about.split()[1]
        return
    if name.startswith("pdf"):
        statement = formats.read_pdf(placed_text(pdf(*text.split("~~~\n"))), hints(locale))
    else:
        statement = read(text, locale)

    found = {row.currency for row in statement.rows} | {"card" for row in statement.rows if row.source.is_card}
    assert figures(statement) == rows[0].split(", ")
    assert found | {warning["code"] for warning in statement.warnings} == set(about.split())
    assert all(row.description for row in statement.rows[:1] + statement.rows[-1:])
