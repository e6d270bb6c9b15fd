import pytest

from tests.bot.language.helpers import CL, MX, US, entry, read, writes


@pytest.mark.parametrize(
    ("locale", "text", "expected"),
    [
        (
            CL,
            "Compra por $12.990 en UBER *TRIP con tu tarjeta terminada en 1234",
            {"amount": "12990", "category": "transport", "account_kind": "card"},
        ),
        (
            CL,
            "Te informamos que se ha realizado una compra por $23.450 con cargo a Cuenta ****5678 en LIDER EXPRESS "
            "el 17/03/2026 13:42. Saldo disponible $120.000",
            {"amount": "23450", "description": "LIDER EXPRESS", "posted_at": "2026-03-17"},
        ),
        (
            CL,
            "Recibiste una transferencia de JUAN PEREZ por $50.000 en tu cuenta corriente",
            {"amount": "50000", "type": "INCOME", "description": "JUAN PEREZ"},
        ),
        (MX, "Retiro de $2,000.00 en cajero BBVA cta **1234", {"amount": "2000", "type": "TRANSFER"}),
        (
            MX,
            "Banorte informa: cargo de $1,299.00 en AMAZON MX tarjeta terminación 8890. Dudas al 800 000 0000",
            {"amount": "1299", "account": "Banorte", "account_kind": "card"},
        ),
        (
            US,
            "Chase: You made a $23.45 transaction with STARBUCKS STORE 123 on Mar 17, 2026 at 8:12 AM ET",
            {"amount": "23.45", "category": "food", "posted_at": "2026-03-17"},
        ),
    ],
)
def test_a_notice_is_an_entry(locale, text, expected):
    assert entry(locale, text).items() >= expected.items()


@pytest.mark.parametrize(
    ("locale", "text"),
    [
        (CL, "Compra rechazada por $15.000 en PARIS con tarjeta terminada en 1111"),
        (US, "Alert: a purchase of $80.00 at TARGET was declined"),
        (US, "Your payment of $300.00 is due on Mar 25"),
    ],
)
def test_a_notice_of_nothing_done(locale, text):
    assert not writes(read(locale, text))
