from pathlib import Path

from babel.messages.mofile import read_mo
from babel.messages.pofile import read_po
from django.conf import settings
from django.test import Client

from tests.factories import PASSWORD


def test_the_page_is_in_the_users_language_and_outlives_the_access_token(ana, clock):
    browser = Client(headers={"Accept-Language": "en"})
    assert "Sign in" in browser.get("/").text

    browser.post("/auth/signin", {"email": "ana@example.com", "password": PASSWORD}, "application/json")
    clock.shift(7200)
    assert "¿En qué gastaste?" in browser.get("/entries").text


def test_sign_up_says_that_staff_can_read_chats_and_guesses_the_region(db):
    page = Client().get("/signup", headers={"Accept-Language": "es-MX,es;q=0.9"}).text

    assert "puede leer los chats" in page
    assert '<option value="es-MX" selected>' in page


def test_a_browser_gets_a_page_for_an_error():
    response = Client().get("/nowhere", headers={"Accept": "text/html,*/*;q=0.8"})

    assert (response.status_code, response["Content-Type"]) == (404, "text/html; charset=utf-8")


def texts(catalogue):
    return sorted(tuple(text.string) if text.pluralizable else (text.string,) for text in catalogue if text.id)


def test_every_text_is_translated_and_compiled():
    folder = Path(settings.LOCALE_PATHS[0], "es", "LC_MESSAGES")
    with (folder / "django.po").open("rb") as source, (folder / "django.mo").open("rb") as compiled:
        written, built = texts(read_po(source)), texts(read_mo(compiled))

    assert written == built, "run `make translations`"


def test_health_gives_the_age_of_the_oldest_waiting_message(chat, clock):
    chat.writes("uber 4500")
    clock.shift(40)
    health = Client().get("/health").json()

    assert (health["database"], health["workers"], health["status"]) == ("ok", "down", "degraded")
    assert health["queue"]["waiting"] == 1
    assert health["queue"]["oldest_waiting_seconds"] >= 40
