import io

import pytest
from PIL import Image

from bot.replies.charts import MAX_BARS, Bar, MonthChart, draw_month, fitted

GREEN, RED, WHITE = (11, 122, 92), (179, 38, 30), (255, 255, 255)
TOTAL = Bar("Gastado", "$300", 300)


def drawn(*bars, total=TOTAL, footer=""):
    return Image.open(io.BytesIO(draw_month(MonthChart("Marzo", total, bars, footer))))


def colours(picture):
    return {colour: count for count, colour in picture.getcolors(100_000)}


def test_a_bar_is_as_long_as_its_share():
    picture = drawn(Bar("a", "", 200), Bar("b", "", 50))
    first, second = (colours(picture.crop((0, y, 1080, y + 1)))[GREEN] for y in (455, 569))

    assert second / first == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize(("budget", "is_red"), [(None, False), (300, False), (299, True), (0, True), (-5, True)])
def test_only_overspending_is_red(budget, is_red):
    bar = Bar("Comida", "$300", 300, budget)

    assert (RED in colours(drawn(bar))) is is_red
    assert (RED in colours(drawn(total=bar))) is is_red


def test_each_accented_letter_has_its_own_shape():
    assert len({drawn(Bar(letter, "", 1)).tobytes() for letter in "nñáÜ€¿?"}) == 7


def test_an_emoji_is_left_out_and_a_loose_accent_joins_its_letter():
    assert drawn(Bar("🍕 Nin\u0303os\n", "", 1)).tobytes() == drawn(Bar("Niños", "", 1)).tobytes()


def test_the_fullest_chart_stays_inside_its_margins():
    bar = Bar("Educación " * 9, "$999.999.999.999", 9, 5, "Te pasaste " * 9)
    picture = drawn(*[bar] * MAX_BARS, total=bar, footer="Nota")

    assert list(colours(picture.crop((1020, 480, 1080, picture.height)))) == [WHITE]
    assert list(colours(picture.crop((0, picture.height - 20, 1080, picture.height)))) == [WHITE]


def test_a_month_of_nothing_or_of_refunds_has_no_bar():
    assert GREEN not in colours(drawn(Bar("a", "", 0), Bar("b", "", -9), total=Bar("", "", -9, 0)))


def test_small_categories_share_a_bar_unless_over_budget():
    bars = [Bar("over", "", 2, 1), *(Bar(str(spent), "", spent) for spent in range(10, 30))]

    shown = fitted(bars, lambda count, spent: Bar(f"{count} more", "", spent))

    assert [bar.label for bar in shown] == [*map(str, range(29, 19, -1)), "over", "10 more"]
    assert sum(bar.spent for bar in shown) == sum(bar.spent for bar in bars)
    with pytest.raises(ValueError, match="at most 12"):
        drawn(*bars)
