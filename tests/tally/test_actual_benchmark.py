import pytest

from tally.benchmarks import actual


def test_without_node_both_rows_are_skipped_and_say_why(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))

    figures = list(actual.measure(1))

    assert [str(each).partition("skipped: ")[2] for each in figures] == ["`node` is not on PATH"] * 2
    assert not any(each.misses for each in figures)


@pytest.mark.parametrize("found", [[], [("Pantry", -450)] * 2, [("Other", -450)]], ids=["lost", "doubled", "misfiled"])
def test_a_wrong_book_gives_no_figure(found):
    with pytest.raises(AssertionError, match="not those of the statement"):
        actual._check(found, [("Pantry", -450)])
