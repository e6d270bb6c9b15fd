"""What people do in a browser."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.factories import PASSWORD


def follow(link):
    """And wait until the next page's scripts have run."""
    with link.page.expect_navigation():
        link.click()


def fill_in_sign_up(page):
    page.get_by_label("Nombre").fill("Ana Prueba")
    page.get_by_label("Correo").fill("ana@example.com")
    page.get_by_label("Contraseña").fill(PASSWORD)
    page.get_by_role("button", name="Crear cuenta").click()


def sign_up(page, address="/signup"):
    page.goto(address)
    fill_in_sign_up(page)
    page.wait_for_url("/welcome")
    follow(page.get_by_role("button", name="Ahora no"))
    expect(page.get_by_text("¿En qué gastaste?")).to_be_visible()


def say(page, text):
    page.get_by_role("textbox", name="Mensaje").fill(text)
    page.keyboard.press("Enter")


def last_reply(page):
    return page.locator(".assistant[data-id]").last


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")]
