import pytest
from django.test import Client

from accounts.devices import Device
from accounts.models import SignIn
from bot.pipeline.tasks import purge_expired
from tests.accounts.helpers import admin_login, is_in_admin, make_owner, me, post, sign_in
from tests.factories import PASSWORD

ANDROID = "Mozilla/5.0 (Linux; Android 15) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0 Mobile Safari/537.36"


def refresh(session):
    return post(Client(), "/auth/refresh", {"refresh_token": session["refresh_token"]})


def test_signing_in_ignores_the_emails_case_and_stores_no_token(ana):
    session = sign_in(email="ANA@example.com").json()["session"]

    assert me(session["access_token"]).json()["user"]["fullName"] == "Ana Prueba"
    assert session["access_token"] not in str(SignIn.objects.values())
    assert me(session["refresh_token"]).status_code == 401


def test_a_wrong_password_and_an_unknown_email_look_alike(ana):
    wrong, unknown = sign_in(password="wrong"), sign_in(email="nobody@example.com")

    assert wrong.status_code == unknown.status_code == 401
    assert wrong.json() == unknown.json()


def test_guessing_is_throttled(ana):
    statuses = [sign_in(password=f"guess {number}").status_code for number in range(11)]

    assert statuses == [401] * 10 + [429]


def test_a_refresh_token_outlasts_the_access_token_and_works_once(ana, clock):
    session = sign_in().json()["session"]
    clock.shift(3601)

    body = {"refresh_token": session["refresh_token"]}
    assert me(post(Client(), "/auth/refresh", body).json()["access_token"]).status_code == 200
    assert post(Client(), "/auth/refresh", body).status_code == 401


@pytest.mark.parametrize("ending", ["logout", "new password", "deactivation"])
def test_what_ends_a_sign_in(ana, ending):
    session = sign_in().json()["session"]
    if ending == "logout":
        post(Client(), "/auth/logout", headers={"Authorization": f"Bearer {session['access_token']}"})
    elif ending == "new password":
        ana.user.set_password("another good password")
    else:
        ana.user.is_active = False
    ana.user.save()

    assert me(session["access_token"]).status_code == 401
    assert post(Client(), "/auth/refresh", {"refresh_token": session["refresh_token"]}).status_code == 401


@pytest.mark.parametrize("path", ["/chat", "/auth/refresh", "/auth/logout"])
def test_cookie_calls_need_the_csrf_token(ana, path):
    browser = Client(enforce_csrf_checks=True)
    sign_in(browser)

    assert post(browser, path, {"message": "hola"}).json()["error"]["code"] == "AUTH_ERROR"
    headers = {"X-CSRFToken": browser.cookies["csrftoken"].value}
    assert post(browser, path, {"message": "hola"}, headers=headers).status_code == 200


def test_another_sites_form_cannot_sign_anyone_in(ana):
    assert Client().post("/auth/signin", {"email": "ana@example.com", "password": PASSWORD}).status_code == 415


def test_expired_sign_ins_are_purged(ana, clock):
    clock.shift(8 * 86400)
    sign_in()
    purge_expired()

    assert SignIn.objects.count() == 1


class TestASpentRefreshToken:
    def test_from_a_second_tab_ends_nothing(self, ana):
        first = sign_in().json()["session"]
        second = refresh(first).json()["session"]

        assert refresh(first).status_code == me(first["access_token"]).status_code == 401
        assert me(second["access_token"]).status_code == refresh(second).status_code == 200

    @pytest.mark.parametrize(("refreshes", "seconds"), [(1, 31), (3, 0)])
    def test_that_comes_back_later_ends_that_sign_in_alone(self, ana, clock, refreshes, seconds):
        newest = stolen = sign_in().json()["session"]
        for _ in range(refreshes):
            newest = refresh(newest).json()["session"]
        clock.shift(seconds)

        assert refresh(stolen).status_code == 401
        assert me(newest["access_token"]).status_code == refresh(newest).status_code == 401
        assert ana.client.get("/auth/me").status_code == 200


class TestTheListOfSignIns:
    def test_gives_each_device_and_its_last_use(self, ana, beto, clock):
        phone = Client(headers={"User-Agent": ANDROID}, REMOTE_ADDR="203.0.113.9")
        sign_in(phone)
        clock.shift(1200)
        phone.get("/auth/me")
        clock.shift(1200)

        own, other = ana.client.get("/auth/sessions").json()["results"]

        assert (own["current"], other["current"]) == (True, False)
        assert (other["device"], other["address"]) == ("Chrome · Android", "203.0.113.9")
        assert (other["created_at"][11:16], other["last_used_at"][11:16]) == ("15:00", "15:20")

    def test_ends_one_and_never_anothers(self, ana, stranger):
        token = sign_in().json()["access_token"]
        path = f"/auth/sessions/{SignIn.objects.latest('pk').pk}"

        assert stranger.client.delete(path).status_code == ana.client.delete(f"{path}{'9' * 30}").status_code == 404
        assert me(token).status_code == ana.client.delete(path).status_code == 200
        assert me(token).status_code == 401

    def test_ends_all_the_others_the_admins_included(self, ana, beto):
        make_owner(ana)
        token, admin = sign_in().json()["access_token"], admin_login()
        assert is_in_admin(admin)
        assert [row["admin"] for row in ana.client.get("/auth/sessions").json()["results"]] == [True, False, False]

        assert ana.client.delete("/auth/sessions").json() == {"ended": 2}
        assert (me(token).status_code, is_in_admin(admin)) == (401, False)
        assert ana.client.get("/auth/me").status_code == beto.client.get("/auth/me").status_code == 200

    def test_loses_the_admins_when_it_logs_out(self, ana):
        make_owner(ana)
        admin_login().post("/admin/logout/")

        assert not SignIn.objects.filter(is_to_admin=True).exists()


def test_the_admins_form_shares_the_throttle(ana):
    make_owner(ana)
    for _ in range(10):
        sign_in(password="wrong")

    assert "Too many requests" in admin_login().answer.text


def test_one_network_cannot_try_many_emails(db):
    statuses = [
        sign_in(Client(REMOTE_ADDR=f"2001:db8::{number}"), f"user{number}@example.com").status_code
        for number in range(61)
    ]

    assert statuses == [401] * 60 + [429]
    assert sign_in(Client(REMOTE_ADDR="2001:db8:1::1")).status_code == 401


@pytest.mark.parametrize(
    ("agent", "name"),
    [
        ("Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Safari/604.1", "Safari · iPhone"),
        ("Mozilla/5.0 (Windows NT 10.0) Chrome/140.0 Safari/537.36 Edg/140.0", "Edge · Windows"),
        ("curl/8.5.0", "curl"),
        ("", ""),
    ],
)
def test_a_device_is_named(agent, name):
    assert Device(agent).name == name
