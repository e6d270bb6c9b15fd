import pytest
from playwright.sync_api import expect

from tests.finance.statements.helpers import pdf
from tests.system.browser import sign_up

pytestmark = pytest.mark.browser

CARTOLA = """Fecha         Detalle                    Monto
13/02/2026    NETFLIX.COM                8.990
13/03/2026    NETFLIX.COM                8.990
14/03/2026    <b>ALMACEN</b>             4.500
"""


@pytest.mark.long
def test_a_locked_statement_is_asked_about_imported_and_undone(site, page):
    def drop(content):
        page.locator("#drop [type=file]").set_input_files(
            {"name": "marzo.pdf", "mimeType": "application/pdf", "buffer": content}
        )

    site.serve()
    sign_up(page)
    page.goto("/imports")
    drop(pdf(""))
    expect(page.locator("#failure")).to_contain_text("escaneo")
    drop(pdf(CARTOLA, password="1234"))
    for password in ("4321", "1234"):
        page.get_by_label("¿Cuál es la contraseña del PDF?").fill(password)
        page.get_by_role("button", name="Continuar").click()
        expect(page.locator("#working")).to_be_hidden()
    page.get_by_role("button", name="Salió").click()
    expect(page.get_by_text("<b>ALMACEN</b>")).to_be_visible()
    page.get_by_role("button", name="Importar nuevos: 3").click()
    page.get_by_role("button", name="Agregar como suscripción").click()
    expect(page.get_by_role("button", name="Agregada")).to_be_visible()
    page.get_by_role("button", name="Deshacer").click()
    page.locator("#confirm .primary").click()
    expect(page.locator("#past")).to_contain_text("Deshecha")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.suggested_filename.endswith(".csv")
