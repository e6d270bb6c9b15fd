import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.factories import PASSWORD
from tests.services import wait_until

pytestmark = pytest.mark.browser


@pytest.fixture
def page(site):
    program = os.environ.get("TEST_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "Chromium is not installed: put it on the PATH, or name it in TEST_CHROMIUM"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        # No name resolves, so nothing that the browser does by itself leaves this machine.
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=program, args=[rules])
        page = browser.new_page(locale="es-CL", timezone_id="America/Santiago", base_url=site.url)
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert not errors


def fill_in_sign_up(page):
    page.get_by_label("Nombre").fill("Ana Prueba")
    page.get_by_label("Correo").fill("ana@example.com")
    page.get_by_label("Contraseña").fill(PASSWORD)
    page.get_by_role("button", name="Crear cuenta").click()


def sign_up(page, address="/signup"):
    page.goto(address)
    fill_in_sign_up(page)
    expect(page.get_by_text("¿En qué gastaste?")).to_be_visible()


def say(page, text):
    page.get_by_label("Mensaje").fill(text)
    page.keyboard.press("Enter")


def last_reply(page):
    return page.locator(".assistant").last


def test_the_owner_signs_up_chats_and_reads_it_in_the_admin(site, page, telegram):
    sign_up(page, re.search(r"/signup\?invite=\S+", site.serve().output)[0])

    say(page, "gasté 15 lucas en el super")
    expect(last_reply(page)).to_contain_text("Llevas $15.000 gastados")
    say(page, "<img src=x onerror=alert(1)>")
    say(page, "chirimbolo 2.500")
    last_reply(page).get_by_role("button", name="Transporte").click()
    expect(last_reply(page)).to_contain_text("quedó $2.500 en Transporte")
    page.reload()
    expect(page.locator(".line")).to_have_count(8)
    expect(page.locator("#log img")).to_have_count(0)

    page.get_by_role("link", name="Conectar").click()
    page.get_by_role("button", name="Conectar Telegram").click()
    expect(page.locator("dialog code")).to_contain_text("/start")
    site.post_update(telegram.message(77, page.locator("dialog code").inner_text()))
    assert "ana@example.com" in wait_until(lambda: telegram.texts(77), "the chat is linked")[0]
    expect(page.get_by_role("listitem")).to_contain_text("Telegram · Test")

    page.goto("/admin/inbox/chatsession/")
    page.locator("#id_username").fill("ana@example.com")
    page.locator("#id_password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="web:1").click()
    expect(page.locator(".transcript")).to_contain_text("Anoté $15.000 en Supermercado")
    expect(page.locator(".transcript img")).to_have_count(0)


def test_a_lost_answer_is_retried_without_a_second_entry(site, page):
    site.serve()
    sign_up(page)
    page.context.clear_cookies(name="access_token")  # as after an hour

    def lose_the_answer(route):
        response = route.fetch()
        route.abort() if response.ok else route.fulfill(response=response)

    page.route("**/chat", lose_the_answer)
    say(page, "uber 4500")
    expect(page.get_by_role("button", name="Reintentar")).to_be_visible()
    page.unroute("**/chat")
    page.get_by_role("button", name="Reintentar").click()

    expect(last_reply(page)).to_contain_text("Llevas $4.500 gastados")
    expect(page.locator(".line")).to_have_count(2)

    page.get_by_role("button", name="Salir").click()
    page.get_by_label("Correo").fill("ana@example.com")
    page.get_by_label("Contraseña").fill("not the password")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("El correo o la contraseña no son correctos.")
    page.get_by_label("Contraseña").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator(".line")).to_have_count(2)


def test_a_stranger_on_whatsapp_follows_the_link_signs_up_and_finds_their_expense_recorded(site, page, whatsapp):
    site.serve()
    site.post_update(whatsapp.message(81, "gasté 15 lucas en el super"), whatsapp)
    invitation = wait_until(lambda: whatsapp.texts(81), "the link comes")[0]

    page.goto(re.search(r"http\S+", invitation)[0])
    page.get_by_role("link", name="Crea tu cuenta").click()
    fill_in_sign_up(page)
    page.get_by_label("El número").fill(re.search(r"número: (\d+)", invitation)[1])
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading")).to_have_text("WhatsApp quedó vinculado")
    assert "Anoté $15.000" in wait_until(lambda: whatsapp.texts(81)[2:], "the expense is recorded")[0]
