from datetime import timedelta

import pyotp
from django.test import Client
from django.utils import timezone

from tests.factories import PASSWORD


def post(client, path, body=None, **options):
    return client.post(path, body or {}, content_type="application/json", **options)


def sign_in(client=None, email="ana@example.com", password=PASSWORD, **fields):
    return post(client or Client(), "/auth/signin", {"email": email, "password": password, **fields})


def me(token):
    return Client().get("/auth/me", headers={"Authorization": f"Bearer {token}"})


def refusal(response):
    details = response.json()["error"]["details"]
    return response.status_code, details.get("reason") or details.get("field")


def make_owner(person):
    person.user.is_staff = person.user.is_superuser = True
    person.user.save()


def admin_login(email="ana@example.com", **fields):
    """The browser, with the form's answer as `answer`."""
    browser = Client()
    browser.answer = browser.post("/admin/login/", {"username": email, "password": PASSWORD, **fields})
    return browser


def is_in_admin(browser):
    page, route = browser.get("/admin/accounts/invitation/"), browser.get("/admin/check")
    assert (page.status_code == 200) == (route.status_code == 200)
    return page.status_code == 200


class Authenticator:
    """Turns a person's second factor on."""

    def __init__(self, person, clock):
        self._clock = clock
        self._totp = pyotp.parse_uri(person.post("/auth/second-factor").json()["uri"])
        self.recovery = person.post("/auth/second-factor/enable", {"code": self.next()}).json()["recovery_codes"]

    def next(self):
        self._clock.shift(30)
        return self.at(0)

    def at(self, steps):
        return self._totp.at(timezone.now() + timedelta(seconds=30 * steps))
