import pytest
from django.test import Client

from accounts.models import SignIn
from bot.pipeline.tasks import purge_expired
from tests.factories import PASSWORD


def post(client, path, body=None, **options):
    return client.post(path, body or {}, content_type="application/json", **options)


def sign_in(client=None, email="ana@example.com", password=PASSWORD):
    return post(client or Client(), "/auth/signin", {"email": email, "password": password})


def me(token):
    return Client().get("/auth/me", headers={"Authorization": f"Bearer {token}"})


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


def test_an_access_token_lasts_an_hour_and_a_refresh_token_works_once(ana, clock):
    session = sign_in().json()["session"]
    clock.shift(3601)
    assert me(session["access_token"]).status_code == 401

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
