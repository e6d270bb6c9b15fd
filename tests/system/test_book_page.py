import pytest
from playwright.sync_api import expect

from tests.system.browser import serious_violations, sign_up

pytestmark = [pytest.mark.browser, pytest.mark.long]


def test_an_invitation_can_be_cancelled_at_once_or_on_a_later_visit(site, page):
    site.serve()
    sign_up(page)
    page.goto("/book")
    code, cancel = page.locator("#invitation code"), page.get_by_role("button", name="Anular las invitaciones")

    for is_later in (False, True):
        expect(cancel).to_be_hidden()
        page.get_by_role("button", name="Invitar a alguien").click()
        expect(code).to_be_visible()
        if is_later:
            page.reload()
        assert serious_violations(page) == []
        cancel.click()
        expect(cancel).to_be_hidden()
        expect(code).to_be_hidden()
