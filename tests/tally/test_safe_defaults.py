import re
import subprocess
import sys

import pytest
from django.test import Client

from tests.accounts.helpers import admin_login, make_owner, post, sign_in
from tests.environment import ROOT, clean_environment

INLINE = re.compile(r"<script(?![^>]*(?:\bsrc=|application/json))|<style\b|\son[a-z]+=[\"']|javascript:")


@pytest.mark.long
def test_djangos_deployment_check_is_clean_in_production(tmp_path):
    environment = clean_environment(
        tmp_path,
        APP_BASE_URL="https://tally.example",
        DATABASE_URL="postgres://tally@127.0.0.1:1/tally",
        REDIS_URL="redis://127.0.0.1:1/0",
    )
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    checked = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)

    assert checked.stdout == "System check identified no issues (0 silenced).\n", checked.stderr


def test_every_page_has_the_policy_and_nothing_that_it_would_block(ana):
    make_owner(ana)
    signed_in = admin_login()
    sign_in(signed_in)
    paths = ("/", "/api/docs", "/admin/", "/admin/inbox/chatsession/", "/admin/accounts/user/add/", "/nowhere")
    pages = [
        browser.get(path, HTTP_ACCEPT="text/html", follow=True) for browser in (Client(), signed_in) for path in paths
    ]

    for page in pages:
        policy = dict(part.strip().split(" ", 1) for part in page["Content-Security-Policy"].split(";"))
        assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")
        assert [name for name, sources in policy.items() if "unsafe" in sources] == ["style-src-attr"]
        assert not INLINE.search(page.text), page.request["PATH_INFO"]


def test_no_template_has_inline_script():
    assert [path.name for path in (ROOT / "templates").rglob("*.html") if INLINE.search(path.read_text())] == []


@pytest.mark.parametrize(
    ("method", "path"),
    [
        *[("PATCH", "/api/users/me"), ("DELETE", "/api/users/me"), ("DELETE", "/auth/sessions")],
        *[("POST", "/auth/password"), ("POST", "/auth/second-factor"), ("DELETE", "/auth/provider/google")],
    ],
)
def test_another_sites_page_cannot_change_an_account(ana, method, path):
    sign_in(browser := Client(enforce_csrf_checks=True))
    elsewhere = {"X-CSRFToken": browser.cookies["csrftoken"].value, "Origin": "https://evil.example"}

    for headers in ({}, elsewhere):
        refused = browser.generic(method, path, "{}", "application/json", headers=headers)
        assert refused.json()["error"]["message"].startswith("CSRF Failed")


class TestBehindAProxy:
    @pytest.fixture(autouse=True)
    def _https(self, settings, load):
        loaded = load(APP_BASE_URL="https://tally.example")
        for name, value in loaded.items():
            if name.startswith(("SECURE_", "SESSION_", "CSRF_", "SITE_URL", "ALLOWED_HOSTS")):
                setattr(settings, name, value)

    @pytest.mark.parametrize("said", [{"X-Forwarded-Proto": "https"}, {}])
    def test_cookies_are_secure_and_work_whether_or_not_it_names_the_scheme(self, ana, said):
        headers = {"Host": "tally.example", "Origin": "https://tally.example", **said}
        answer = sign_in(browser := Client(enforce_csrf_checks=True, headers=headers))

        assert [name for name, cookie in answer.cookies.items() if not cookie["secure"]] == []
        assert answer["Strict-Transport-Security"].startswith("max-age=2592000")
        assert post(browser, "/auth/refresh", headers={"X-CSRFToken": browser.cookies["csrftoken"].value}).json()[
            "user"
        ]

    def test_plain_http_is_sent_to_the_public_address(self):
        answer = Client().get("/signin?next=/a", headers={"Host": "localhost", "X-Forwarded-Proto": "http"})

        assert (answer.status_code, answer["Location"]) == (301, "https://tally.example/signin?next=/a")

    def test_a_call_straight_to_the_port_is_plain_http(self, ana):
        page = ana.client.get("/api/categories?limit=1", headers={"Host": "127.0.0.1:8000"}).json()

        assert page["next"].startswith("http://127.0.0.1:8000/")
