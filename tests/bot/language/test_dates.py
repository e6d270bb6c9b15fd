import pytest

from tests.bot.language.helpers import CL, MX, US, entry, read


@pytest.mark.parametrize(
    ("locale", "when", "day"),
    [
        (CL, "", "2026-03-18"),
        (CL, "esta mañana", "2026-03-18"),
        (CL, "ayer en la mañana", "2026-03-17"),
        (MX, "antier", "2026-03-16"),
        (CL, "hace cuatro días", "2026-03-14"),
        (CL, "hace una semana", "2026-03-11"),
        (US, "a couple days ago", "2026-03-16"),
        (US, "yesterdy", "2026-03-17"),
        (CL, "el miércoles", "2026-03-18"),
        (CL, "el miércoles pasado", "2026-03-11"),
        (CL, "el jueves", "2026-03-12"),
        (CL, "el viernes 6", "2026-03-06"),
        (US, "last friday", "2026-03-13"),
        (US, "monday of last week", "2026-03-09"),
        (CL, "el 1° de marzo", "2026-03-01"),
        (CL, "el veinte de abril", "2025-04-20"),
        (CL, "el 29 de febrero", "2024-02-29"),
        (CL, "el 5 de marzo de 2025", "2025-03-05"),
        (CL, "el 5-mar-25", "2025-03-05"),
        (US, "on Mar. 5th, 2025", "2025-03-05"),
        (MX, "el 30", "2026-01-30"),
        (US, "on the third", "2026-03-03"),
        (MX, "el 02/03", "2026-03-02"),
        (US, "on 02/03", "2026-02-03"),
        (US, "on 25/12", "2025-12-25"),
        (US, "2026-01-09", "2026-01-09"),
        (US, "on black friday", "2026-03-18"),
    ],
)
def test_the_day_is_the_most_recent_that_fits(locale, when, day):
    arguments = entry(locale, f"uber 3500 {when}")
    assert (arguments["amount"], arguments["posted_at"]) == ("3500", day)


@pytest.mark.parametrize(
    "when", ["la semana pasada", "hace unos días", "el 31/02", "el 45 de marzo", "el lunes o el martes", "hace un año"]
)
def test_an_unclear_day_is_offered(when):
    assert read(CL, f"gasté 3500 en pan {when}").needs_yes


def test_an_amount_is_not_taken_for_a_year():
    arguments = entry(US, "march 3 2000 rent")
    assert (arguments["amount"], arguments["posted_at"]) == ("2000", "2026-03-03")
