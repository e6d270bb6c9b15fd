import pytest
from django.test import Client

from accounts import invitations
from accounts.models import GoogleAccount, Invitation, User
from accounts.redirects import own_path
from tests.accounts.helpers import Authenticator, post, refusal, sign_in

pytestmark = pytest.mark.usefixtures("db", "clock")


def leave(browser, **fields):
    return post(browser, "/auth/provider", {"provider": "google", **fields}).json()["url"]


def come_by_google(google, browser=None, claims=None, **fields):
    browser = browser or Client()
    return browser.get(google.approve(leave(browser, **fields), **(claims or {})))


def connect(google, person, **claims):
    return person.client.get(google.approve(person.post("/auth/provider/google").json()["url"], **claims))


def who(browser):
    return browser.get("/auth/me").json().get("user", {}).get("email")


def test_the_first_visit_signs_up_and_later_ones_go_by_googles_id(google):
    back = come_by_google(google, browser := Client(headers={"Accept-Language": "es-MX"}), redirectTo="/imports?a=1")

    assert (back.status_code, back["Location"]) == (302, "/imports?a=1")
    assert back.cookies["access_token"]["httponly"]
    profile = browser.get("/api/users/me").json()
    assert (profile["fullName"], profile["locale"], profile["has_password"]) == ("Gabi Prueba", "es-MX", False)

    renamed = {"email": "new@example.com", "email_verified": "true", "iss": google.url.removeprefix("http://")}
    come_by_google(google, later := Client(), renamed)
    assert (who(later), User.objects.count()) == ("gabi@example.com", 1)


class TestTheState:
    @pytest.mark.parametrize("state", ["wrong", "", "ñ"])
    def test_must_be_right(self, google, state):
        address = google.approve(leave(browser := Client()))

        assert refusal(browser.get(f"{address.partition('&state=')[0]}&state={state}")) == (400, "state")
        assert not User.objects.exists()
        assert browser.get(address).status_code == 302  # so a stray link does not spoil the real trip

    def test_is_bound_to_its_browser(self, google):
        address = google.approve(leave(Client()))
        leave(victim := Client())

        assert refusal(victim.get(address)) == refusal(Client().get(address)) == (400, "state")

    def test_works_once(self, google):
        url = leave(browser := Client())

        assert [browser.get(google.approve(url)).status_code for _ in range(2)] == [302, 400]

    def test_expires(self, google, clock):
        address = google.approve(leave(browser := Client()))
        clock.shift(601)

        assert refusal(browser.get(address)) == (400, "state")


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ({"email_verified": False}, "unverified_email"),
        ({"email_verified": "false"}, "unverified_email"),
        ({"email_verified": None}, "unverified_email"),
        ({"email": None}, "not_confirmed"),
        ({"aud": "another-app"}, "not_confirmed"),
        ({"iss": "https://elsewhere.example"}, "not_confirmed"),
        ({"nonce": "another"}, "not_confirmed"),
        ({"exp": 1_700_000_000}, "not_confirmed"),
    ],
)
def test_a_token_that_proves_nothing_signs_nobody_in(google, claims, reason):
    back = come_by_google(google, claims=claims)

    assert refusal(back) == (403, reason)
    assert "access_token" not in back.cookies
    assert not User.objects.exists()


def test_a_token_must_be_signed_by_google(google):
    google.signer = "someone else"

    assert refusal(come_by_google(google)) == (403, "not_confirmed")


def test_a_code_from_another_trip_is_refused(google):
    stolen, own = google.approve(leave(Client())), google.approve(leave(browser := Client()))

    assert refusal(browser.get(f"{stolen.partition('&')[0]}&{own.partition('&')[2]}")) == (403, "not_confirmed")


def test_someone_who_declines_gets_a_page(google):
    state = google.approve(leave(browser := Client())).partition("state=")[2]
    page = browser.get("/auth/callback", {"error": "access_denied", "state": state}, HTTP_ACCEPT="text/html,*/*;q=0.8")

    assert (page.status_code, "was cancelled" in page.text) == (403, True)


@pytest.mark.parametrize("outage", [(502, "html"), (200, "hang up")])
def test_an_outage_is_named(google, outage):
    address = google.approve(leave(browser := Client()))
    google.outage = outage

    assert browser.get(address).json()["error"]["message"] == "Google cannot be reached. Try again shortly."


def test_it_is_offered_only_when_set_up():
    assert refusal(post(Client(), "/auth/provider", {"provider": "google"})) == (400, "provider")
    assert "Google" not in Client().get("/signin").text


def test_an_email_alone_opens_no_account(google, ana):
    assert refusal(come_by_google(google, browser := Client(), {"email": "ANA@example.com"})) == (409, "email")
    assert (who(browser), GoogleAccount.objects.count()) == (None, 0)


def test_it_obeys_the_sites_rule_on_signing_up(google, settings):
    settings.SIGNUP = "invite"
    invite = invitations.issue(Invitation()).partition("invite=")[2]

    assert come_by_google(google).status_code == 403
    assert come_by_google(google, invite=invite).status_code == 302
    assert come_by_google(google, claims={"sub": "2", "email": "b@example.com"}, invite=invite).status_code == 403
    settings.SIGNUP = "closed"
    assert come_by_google(google).status_code == 302
    User.objects.update(is_active=False)
    assert come_by_google(google).status_code == 403


class TestConnecting:
    def test_lets_that_google_account_in_until_it_is_disconnected(self, google, ana, settings):
        settings.SIGNUP = "closed"
        assert connect(google, ana)["Location"] == "/settings#google"
        come_by_google(google, browser := Client())
        assert (who(browser), browser.get("/api/users/me").json()["google"]) == ("ana@example.com", "gabi@example.com")

        ana.client.delete("/auth/provider/google")
        assert come_by_google(google).status_code == 403

    def test_takes_it_from_nobody(self, google, ana, beto):
        connect(google, ana)

        assert connect(google, beto).status_code == 409
        assert GoogleAccount.objects.get().user == ana.user

    def test_ends_with_the_sign_in_that_began_it(self, google, ana):
        address = google.approve(ana.post("/auth/provider/google").json()["url"])
        ana.post("/auth/logout")

        assert ana.client.get(address).status_code == 401
        assert not GoogleAccount.objects.exists()

    def test_cannot_be_undone_without_a_password(self, google):
        come_by_google(google, browser := Client())
        assert browser.delete("/auth/provider/google").status_code == 409

        post(browser, "/auth/password", {"new_password": "now I have one"})
        assert browser.delete("/auth/provider/google").status_code == 200
        assert sign_in(email="gabi@example.com", password="now I have one").status_code == 200


def test_someone_with_no_password_confirms_by_signing_in_again(google, clock):
    come_by_google(google, browser := Client())
    clock.shift(3601)
    post(browser, "/auth/refresh")

    assert refusal(post(browser, "/auth/password", {"new_password": "now I have one"})) == (403, "sign_in_again")


def test_google_does_not_stand_in_for_the_second_factor(google, ana, clock):
    connect(google, ana)
    phone = Authenticator(ana, clock)

    back = come_by_google(google, browser := Client(), redirectTo="/imports")
    assert (back["Location"], who(browser)) == ("/signin/code?next=%2Fimports", None)
    assert browser.get(back["Location"]).status_code == 200
    assert refusal(post(browser, "/auth/provider/code", {"code": "000000"})) == (401, "wrong_code")
    assert post(Client(), "/auth/provider/code", {"code": phone.next()}).status_code == 401

    assert post(browser, "/auth/provider/code", {"code": phone.next()}).status_code == 200
    assert who(browser) == "ana@example.com"
    assert post(browser, "/auth/provider/code", {"code": phone.next()}).status_code == 401


@pytest.mark.parametrize(
    "target",
    [
        *("https://evil.example", "//evil.example", "/\\evil.example", "/\t/evil.example", "javascript:alert(1)"),
        *("http://127.0.0.1:8000.evil.example/", "http://127.0.0.1:8000@evil.example", "http://127.0.0.1:8000//evil"),
        "/a\r\nSet-Cookie: a=b",
    ],
)
def test_it_redirects_only_to_tally(target):
    body = {"provider": "google", "redirectTo": target}

    assert refusal(post(Client(), "/auth/provider", body)) == (400, "redirectTo")
    assert 'data-next="/"' in Client().get("/signin", {"next": target}).text


def test_tallys_own_full_address_counts():
    assert [own_path(f"http://127.0.0.1:8000{path}") for path in ("", "/a?q=ñ")] == ["/", "/a?q=%C3%B1"]
