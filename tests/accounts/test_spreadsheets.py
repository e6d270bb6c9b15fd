import pytest
from hypothesis import given
from hypothesis import strategies as st

from accounts.spreadsheets import escape_cell, unescape_cell

tricky_text = st.text("'\" ;=+-@＝\t\r\na1") | st.text()


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+56 9 1234", "'+56 9 1234"),
        ("-2", "'-2"),
        ("@ana", "'@ana"),
        ("  =1", "'  =1"),
        ("\t=1", "'\t=1"),
        ("'=1", "''=1"),
        ("pan;=1", "pan;'=1"),
        ("'til Friday", "'til Friday"),
        ("2+2=4; ok", "2+2=4; ok"),
        ("", ""),
    ],
)
def test_only_what_looks_like_a_formula_is_escaped(text, cell):
    assert escape_cell(text) == cell


@given(tricky_text)
def test_any_text_comes_back_and_starts_no_formula(text):
    cell = escape_cell(text)
    assert unescape_cell(cell) == text
    assert not any(part.lstrip(' "').startswith(tuple("=+-@\t\r")) for part in cell.split(";"))
