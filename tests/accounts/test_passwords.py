import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from accounts import passwords
from bot.pipeline.dispatch import dispatcher
from tests.accounts.helpers import Authenticator, admin_login, is_in_admin, make_owner, me, post, refusal, sign_in
from tests.factories import PASSWORD
from tests.stored import everything_stored

NEW = "a much better one"


@pytest.fixture
def forget(monkeypatch, settings):
    settings.SENDS_MAIL = True
    monkeypatch.setattr(dispatcher, "wake", lambda task, *args: task.run(*args))
    return lambda email="ana@example.com": post(Client(), "/auth/password/forgot", {"email": email})


def token_in(text):
    return re.search(r"http://127.0.0.1:8000/reset\?token=(\S+)", text)[1]


def reset(token, password=NEW):
    return post(Client(), "/auth/password/reset", {"token": token, "password": password})


class TestChanging:
    def test_keeps_this_sign_in_and_ends_the_rest(self, ana):
        other = sign_in().json()["access_token"]

        assert ana.post("/auth/password", {"password": PASSWORD, "new_password": NEW}).status_code == 200
        assert (ana.client.get("/auth/me").status_code, me(other).status_code) == (200, 401)
        assert (sign_in().status_code, sign_in(password=NEW).status_code) == (401, 200)

    @pytest.mark.parametrize(
        ("old", "new", "field"), [("", NEW, "password"), ("wrong", NEW, "password"), (PASSWORD, "1234", "new_password")]
    )
    def test_needs_the_old_one_and_a_good_new_one(self, ana, old, new, field):
        assert refusal(ana.post("/auth/password", {"password": old, "new_password": new})) == (400, field)
        assert sign_in().status_code == 200

    def test_is_no_way_to_guess(self, ana):
        statuses = [ana.post("/auth/password", {"password": "x", "new_password": NEW}).status_code for _ in range(11)]

        assert statuses == [400] * 10 + [429]


class TestResetting:
    def test_by_mail_works_once_and_shuts_everyone_else_out(self, ana, forget, mailoutbox):
        api_token = ana.post("/api/tokens", {"name": "left behind"}).json()["token"]
        for _ in range(11):
            sign_in(password="a guess")
        forget("Ana@Example.com")
        [mail] = mailoutbox
        assert (mail.to, mail.subject) == (["ana@example.com"], "Nueva contraseña para Tally")
        token = token_in(mail.body)

        assert Client().get("/reset", {"token": token}).status_code == 200
        assert refusal(reset(token, "password")) == (400, "password")
        assert me(reset(token).json()["access_token"]).status_code == 200
        assert refusal(reset(token, "yet another one")) == (400, "token")
        assert Client().get("/reset", {"token": token}).status_code == 400
        assert ana.client.get("/auth/me").status_code == me(api_token).status_code == 401
        assert sign_in(password=NEW).status_code == 200

    def test_tells_nobody_who_has_an_account(self, ana, forget, mailoutbox):
        known, unknown = (
            [forget(email).status_code for _ in range(4)] for email in ("ana@example.com", "x@example.com")
        )

        assert known == unknown == [202, 202, 202, 429]
        assert len(mailoutbox) == 3
        assert ana.client.get("/auth/me").status_code == 200

    def test_a_link_lasts_an_hour_and_is_one_users(self, ana, beto, clock):
        token = token_in(passwords.reset_link(ana.user))

        assert reset(token.replace(f"_{ana.user.pk}-", f"_{beto.user.pk}-")).status_code == 400
        clock.shift(3601)
        assert reset(token).status_code == 400

    def test_by_chat_leaves_the_link_nowhere_that_staff_can_read(self, ana, chat, whatsapp_chat, forget, settings):
        settings.SENDS_MAIL = False
        chat.says("hola")
        whatsapp_chat.says("hola")
        forget()
        token = token_in(chat.replies[-1])
        assert token_in(whatsapp_chat.replies[-1]) == token

        chat.says(f"qué es esto? {chat.replies[-1]}")
        ana.says(token)

        assert token.rpartition("-")[2] not in everything_stored()
        assert reset(token).status_code == 200

    def test_a_chat_that_fails_does_not_stop_the_mail(self, ana, chat, forget, mailoutbox, settings):
        settings.TELEGRAM_BOT_TOKEN = "1:revoked"

        assert forget().status_code == 202
        assert (chat.replies, len(mailoutbox)) == ([], 1)

    def test_the_page_says_whom_to_ask_when_nothing_can_be_sent(self):
        assert "tally reset_password" in Client().get("/forgot").text


class TestTheCommand:
    def run(self, *arguments):
        call_command("reset_password", *arguments, stdout=(printed := StringIO()))
        return token_in(printed.getvalue())

    def test_ends_every_sign_in_at_once(self, ana):
        make_owner(ana)
        admin = admin_login()
        token = self.run("ANA@example.com")

        assert (ana.client.get("/auth/me").status_code, is_in_admin(admin)) == (401, False)
        assert reset(token).status_code == 200

    def test_removes_a_second_factor_only_when_told_to(self, ana, clock):
        Authenticator(ana, clock)

        assert refusal(reset(self.run("ana@example.com"))) == (400, "code_required")
        assert reset(self.run("ana@example.com", "--remove-second-factor")).status_code == 200

    def test_names_an_unknown_email(self, db):
        with pytest.raises(CommandError, match=r"nobody@example\.com"):
            self.run("nobody@example.com")
