import re
import time

import pyotp
import pytest
from playwright.sync_api import expect

from tests.factories import PASSWORD
from tests.system.browser import fill_in_sign_up, serious_violations

pytestmark = [pytest.mark.browser, pytest.mark.long]

NEW = "a much better one"


def click(control):
    control.wait_for()
    control.page.wait_for_load_state()  # a page is drawn before its scripts listen
    control.click()


def press(page, name):
    dialog = page.locator("dialog.sheet[open]")
    click((dialog if dialog.count() else page.locator("main")).get_by_role("button", name=name, exact=True))


def fill(page, label, value):
    page.get_by_label(label).locator("visible=true").fill(value)


def sign_out(page):
    click(page.locator("#sign-out"))
    expect(page.get_by_role("heading", name="Inicia")).to_be_visible()


def test_someone_secures_their_account_recovers_it_and_deletes_it(site, page, google):
    site.environment |= google.settings
    site.serve()
    blocked = []
    page.on("console", lambda line: "Content Security Policy" in line.text and blocked.append(line.text))
    page.route(
        f"{google.url}/**",
        lambda route: route.fulfill(status=302, headers={"Location": google.approve(route.request.url)}),
    )
    page.goto("/signup")
    fill_in_sign_up(page)
    page.wait_for_url("/welcome")
    program = site.request("POST", "/auth/signin", json={"email": "ana@example.com", "password": PASSWORD}).json()
    site.request("POST", "/auth/onboarding", program["access_token"], json={"answers": {}})
    page.goto("/settings")
    assert serious_violations(page) == []

    fill(page, "Su nombre", "Lola")
    page.locator("#save-assistant").click()
    expect(page.locator("#toast")).to_contain_text("Guardado")
    assert site.request("GET", "/api/users/me", program["access_token"]).json()["assistant_name"] == "Lola"
    press(page, "Cerrar sesión")
    expect(page.locator("#sign-ins li")).to_have_count(1)
    assert site.request("GET", "/auth/me", program["access_token"]).status_code == 401

    press(page, "Nuevo token")
    fill(page, "Para qué es", "<b>Planilla</b>")
    press(page, "Crear")
    expect(token := page.locator("#token .secret")).to_contain_text("tally_")
    assert site.request("GET", "/auth/me", token.inner_text()).ok
    assert serious_violations(page) == []
    press(page, "Listo")
    expect(page.locator("#api-tokens li")).to_contain_text("<b>Planilla</b>")

    press(page, "Conectar")
    fill(page, "Tu contraseña", PASSWORD)
    press(page, "Continuar con Google")
    expect(page.locator("#google")).to_contain_text("gabi@example.com")

    press(page, "Activar")
    fill(page, "Tu contraseña", PASSWORD)
    press(page, "Continuar")
    expect(page.locator("#factor-scan")).to_be_visible()
    assert serious_violations(page) == []
    phone = pyotp.TOTP(page.locator("#factor-scan .secret").inner_text().replace(" ", ""))
    fill(page, "El código que muestra la app", phone.now())
    press(page, "Activar")
    expect(page.locator("#codes")).to_be_visible()
    recovery = page.locator("#codes .secret").inner_text().split()
    assert serious_violations(page) == []
    press(page, "Listo")
    expect(page.locator("#second-factor")).to_contain_text("Códigos de recuperación: 10")
    assert serious_violations(page) == []

    sign_out(page)
    press(page, "Continuar con Google")
    fill(page, "Código de tu app", phone.at(int(time.time()) + 30))
    assert serious_violations(page) == []
    press(page, "Iniciar sesión")
    sign_out(page)

    page.get_by_role("link", name="¿Olvidaste tu contraseña?").click()
    fill(page, "Correo", "ana@example.com")
    press(page, "Enviar el enlace")
    expect(page.locator("#sent")).to_be_visible()
    assert serious_violations(page) == []
    page.goto(re.search(r"http\S+", site.run("reset_password", "ana@example.com").stdout)[0])
    fill(page, "Nueva contraseña", NEW)
    fill(page, "Código de tu app", recovery[0])
    assert serious_violations(page) == []
    press(page, "Guardar e iniciar sesión")
    sign_out(page)

    page.goto("/settings")
    fill(page, "Correo", "ana@example.com")
    fill(page, "Contraseña", NEW)
    press(page, "Iniciar sesión")
    fill(page, "Código de tu app", recovery[1])
    assert serious_violations(page) == []
    press(page, "Iniciar sesión")
    expect(page.locator("#second-factor")).to_contain_text("Códigos de recuperación: 8")

    # Two tabs whose access token has run out both carry on.
    with page.expect_popup() as opened:
        page.evaluate("void open('/settings')")
    expect((other := opened.value).locator("#profile")).to_be_visible()
    page.context.clear_cookies(name="access_token")
    for tab in (page, other):
        tab.evaluate("void (window.me = import('/static/web/api.js').then(api => api.signedRequest('/auth/me')))")
    assert [tab.evaluate("window.me")["user"]["email"] for tab in (page, other)] == ["ana@example.com"] * 2
    other.close()

    press(page, "Eliminar mi cuenta")
    fill(page, "Tu contraseña", NEW)
    page.get_by_label("Entiendo que no se puede deshacer").check()
    assert serious_violations(page) == []
    press(page, "Eliminar para siempre")
    expect(page.get_by_role("heading", name="Inicia")).to_be_visible()

    page.goto("/api/docs")
    expect(page.get_by_role("button", name="Authorize")).to_be_visible()
    assert blocked == []

    # This client is on loopback, where a proxy is trusted.
    body = {"email": "ana@example.com", "password": PASSWORD, "fullName": "Ana, again"}
    again = site.request("POST", "/auth/signup", json=body, headers={"X-Forwarded-For": "10.0.0.1, 203.0.113.9"}).json()
    assert site.request("GET", "/auth/sessions", again["access_token"]).json()["results"][0]["address"] == "203.0.113.9"
