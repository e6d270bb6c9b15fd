"""The web app in a real browser."""

import re
from contextlib import suppress

import pytest
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

from finance.money import decimals
from tests.factories import PASSWORD
from tests.finance.test_typed_amounts import TYPED
from tests.system.browser import fill_in_sign_up, follow, last_reply, say, serious_violations, sign_up

pytestmark = pytest.mark.browser

PHONE, DESKTOP = {"width": 375, "height": 740}, {"width": 1440, "height": 900}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go(page, name):
    if page.viewport_size == PHONE:
        press(page, "Más")
    follow(page.locator("#menu").get_by_role("link", name=name))


def check_the_page(page):
    assert serious_violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def onboard(page):
    page.wait_for_url("/welcome")
    page.get_by_label("Varias cuentas").check()
    page.get_by_label("Cuenta", exact=True).fill("Banco Uno")
    page.get_by_label("Saldo o deuda").fill("mucho")
    press(page, "Siguiente")
    expect(page.get_by_role("alert")).to_have_text("Escribe el monto como un número.")
    page.get_by_label("Saldo o deuda").fill("900.000")
    press(page, "Agregar otra")  # and leaves it empty
    check_the_page(page)
    press(page, "Siguiente")
    page.get_by_label("Al mes").fill("400.000")
    page.get_by_text("Agregar categorías propias").click()
    page.get_by_label("Categoría", exact=True).fill("Bici")
    page.get_by_label("Subcategorías").fill("Repuestos, Taller")
    press(page, "Siguiente")
    page.get_by_label("Meta", exact=True).fill("Viaje")
    page.get_by_label("Cuánto quieres juntar").fill("500000")
    press(page, "Siguiente")
    follow(page.get_by_role("button", name="Empezar a usar Tally"))


@pytest.mark.parametrize(("size", "theme"), [(PHONE, "dark"), (DESKTOP, "light")], ids=["phone", "desktop"])
def test_from_signing_up_to_signing_out(site, page, size, theme):
    complaints = []
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=theme, reduced_motion="reduce")
    left, categories = page.locator("#left .headline"), page.locator("#categories")
    site.serve()

    page.goto("/signup")
    fill_in_sign_up(page)
    onboard(page)
    expect(left).to_have_text("$400.000")
    expect(page.get_by_role("heading", name="Empieza por aquí")).to_be_visible()

    if size == PHONE:
        press(page, "Chat")
    say(page, "gasté 15 lucas en el super")
    expect(last_reply(page)).to_contain_text("$15.000")
    check_the_page(page)
    if size == PHONE:
        press(page, "Cerrar el chat")
    expect(left).to_have_text("$385.000")
    line = page.locator("#pace polyline").last.get_attribute("points")

    follow(categories.get_by_role("link", name="Supermercado"))
    page.get_by_role("link", name="Super", exact=True).click()
    page.locator("#editor").get_by_label("Monto").first.fill("18.500")
    check_the_page(page)
    page.keyboard.press("Enter")
    expect(page.locator(".entry .figure")).to_have_text("−$18.500")

    go(page, "Importar y exportar")
    today = page.evaluate("new Date().toLocaleDateString('sv')")
    rows = f"Fecha;Descripción;Cargo\n{today};UBER TRIP;4.500\n{today};CHIRIMBOLO;2.000\n"
    page.locator("#drop input").set_input_files({"name": "c.csv", "mimeType": "text/csv", "buffer": rows.encode()})
    press(page, "Importar nuevos: 2")
    expect(page.locator("#done")).to_be_visible()

    go(page, "Inicio")
    expect(left).to_have_text("$375.000")
    expect(categories.get_by_role("listitem")).to_have_text([re.compile(each) for each in ("18.500", "4.500", "2.000")])
    assert page.locator("#pace polyline").last.get_attribute("points") != line
    check_the_page(page)

    follow(page.get_by_role("link", name="1 movimiento sin categoría"))
    page.locator(".entry select").focus()
    page.locator(".entry select").select_option("Repuestos")
    expect(page.get_by_role("heading", name="No hay resultados")).to_be_visible()
    page.locator("#toast").get_by_role("button", name="Deshacer").click()
    expect(page.locator(".entry select")).to_have_value("Otros")

    if size == PHONE:
        press(page, "Más")
    press(page, "Salir")
    expect(page.get_by_label("Correo")).to_be_visible()
    check_the_page(page)
    assert complaints == []


def submit(page, opener, **fields):
    """Fill in a dialog, by its fields' names, and see it saved."""
    page.get_by_role("button", name=opener).first.click()
    dialog = page.locator("#main dialog[open]").last
    for name, value in fields.items():
        field = dialog.locator(f"[name='{name}']:enabled")
        field.select_option(value) if field.evaluate("each => each.matches('select')") else field.fill(value)
    page.evaluate("document.getElementById('toast').replaceChildren()")
    dialog.locator(".primary").click()
    expect(page.locator("#toast")).to_contain_text("Guardado.")


@pytest.mark.long
def test_every_page_makes_and_changes_its_things(site, page):
    site.serve()
    sign_up(page)
    main = page.locator("#main")

    def shows(text):
        expect(main).to_contain_text(re.compile(text, re.DOTALL), use_inner_text=True)

    page.goto("/accounts")
    submit(page, "Poner saldo", balance_minor="$1.200.000")
    submit(page, "Agregar", name="Visa", kind="card", balance_minor="80.000", closing_day="20", due_day="5")
    submit(page, "Agregar cuotas en curso", description="Tele", remaining="4", amount_minor="10.000")
    shows(r"Patrimonio\s+\$1.120.000.*Faltan \$40.000")
    check_the_page(page)

    page.goto("/entries")
    submit(page, "Agregar", amount="12,5", currency="USD", description="Libro", tags="viaje, regalo")
    submit(page, "Agregar", amount="9.000", description="Feria", account="Visa")
    submit(page, "Agregar", amount="50.000", type="TRANSFER", to_account="Visa")
    shows(r"Cuenta Principal → Visa.*−\$9.000.*−US\$12,50")
    page.get_by_role("searchbox").fill("9.000")
    expect(page.locator(".entry")).to_have_count(1)
    page.get_by_role("link", name="Feria").click()
    submit(page, "Dividir", **{"parts.0.amount": "4.000", "parts.0.category": "Salud"})
    page.get_by_role("searchbox").fill("feria")
    expect(page.locator(".entry")).to_have_count(2)
    page.get_by_label("Elegir todos").check()
    submit(page, "Cambiar", **{"patch.add_tags": "casa"})
    shows("#casa.*#casa")
    page.get_by_label("Elegir todos").check()
    press(page, "Borrar")
    expect(page.locator(".entry")).to_have_count(0)
    page.goto("/history")
    page.get_by_role("button", name="Deshacer").first.click()
    shows("Deshecho: Feria")

    page.goto("/budgets")
    submit(page, "Agregar", amount_minor="3.000", category="Salud")
    shows(r"\$1.000 de más")
    submit(page, "Editar: Salud", amount_minor="10.000")
    shows(r"Quedan \$6.000")

    page.goto("/goals")
    submit(page, "Agregar", name="Viaje", target_minor="200.000")
    submit(page, "Apartar dinero", amount_minor="60.000")
    submit(page, "Sacar una parte", amount_minor="10.000")
    shows("25%")
    press(page, "Sacar una parte")
    page.keyboard.type("70.000\n")
    expect(page.locator("dialog[open] .error")).to_have_text("Eso es más de lo que lleva la meta.")
    check_the_page(page)

    page.goto("/recurring")
    submit(page, "Agregar", description="Arriendo", amount_minor="12,5", currency="CLF", category="Vivienda")
    shows("UF 12,5")
    press(page, "Ya lo pagué")
    expect(page.get_by_role("button", name="Ya lo pagué")).to_have_count(0)

    page.goto("/debts")
    terms = {"balance_minor": "300.000", "minimum_payment_minor": "100.000", "interest_rate": "12,5"}
    submit(page, "Agregar", name="Crédito", **terms)
    shows("12,5%.*4 meses")
    check_the_page(page)

    page.goto("/people")
    submit(page, "Agregar", person="Nacho", amount="25.000")
    submit(page, "Me pagó", amount="5.000")
    shows(r"Te deben\s+\$20.000")

    page.goto("/rules")
    submit(page, "Nueva categoría", name="Verduras", parent="Supermercado")
    submit(page, "Nueva regla", merchant="Feria", category="Verduras")
    expect(page.locator(".rules select")).to_have_value("Verduras")
    check_the_page(page)

    page.goto("/book")
    page.get_by_label("Día de pago").fill("25")
    page.keyboard.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Guardado.")
    press(page, "Invitar a alguien")
    expect(page.locator("#invitation code")).to_have_text(re.compile("^[0-9A-F]{16}$"))
    check_the_page(page)

    typed = [[text, decimals(currency), locale] for text, currency, locale, _ in TYPED]
    read = """async cases => {
        const { readAmount } = await import("/static/web/amounts.js");
        const read = cases.map(each => readAmount(...each));
        return read.map(it => it && it.sign + it.whole + (it.fraction && "." + it.fraction));
    }"""
    assert page.evaluate(read, typed) == [case[3] for case in TYPED]


@pytest.mark.long
def test_the_chat_loses_nothing_and_keeps_chats_apart(site, page):
    server = site.serve()
    sign_up(page)
    token = site.request("POST", "/auth/signin", json={"email": "ana@example.com", "password": PASSWORD})
    token, lines = token.json()["access_token"], page.locator(".line")
    page.context.clear_cookies(name="access_token")  # as after an hour

    def lose_the_answer(route):
        response = route.fetch()
        with suppress(PlaywrightError):  # the page may have gone meanwhile
            route.abort() if response.ok else route.fulfill(response=response)

    page.route("**/chat/stream", lose_the_answer)
    say(page, "uber 4500")
    say(page, "no, eran 5000")
    expect(page.get_by_role("button", name="Reintentar")).to_be_visible()
    page.goto("about:blank")
    page.unroute("**/chat/stream")
    page.goto("/")
    expect(last_reply(page)).to_contain_text("quedó $5.000")
    expect(lines).to_have_count(4)

    server.kill()
    say(page, "pan 1200")
    expect(page.get_by_role("button", name="Reintentar")).to_be_visible()
    server.start()
    expect(last_reply(page)).to_contain_text("$1.200")
    site.request("POST", "/chat", token, json={"message": "micro 800"})
    expect(last_reply(page)).to_contain_text("$800")
    assert site.amounts(token) == [5000, 1200, 800]

    press(page, "Nuevo chat")
    expect(lines).to_have_count(0)
    say(page, "cuánto llevo este mes")
    expect(page.locator("#chat-title")).to_have_text("cuánto llevo este mes")
    press(page, "Grabar un audio")
    expect(page.locator("#record")).to_have_attribute("aria-pressed", "true")
    page.wait_for_timeout(400)
    press(page, "Grabar un audio")
    expect(lines).to_have_count(4)
    lines.nth(2).get_by_role("button", name="Borrar este mensaje").click()
    press(page, "Sí, continuar")
    expect(lines).to_have_count(3)

    page.locator("#choose-chat").click()
    page.get_by_role("button", name="Cambiar el nombre").last.click()
    page.keyboard.type("Dudas\n")
    expect(page.locator("#chat-title")).to_have_text("Dudas")
    page.locator("#chats").get_by_role("button", name="Borrar").last.click()
    press(page, "Sí, continuar")
    expect(page.locator("#chat-title")).to_have_text("Gus")
    expect(lines).to_have_count(8)
