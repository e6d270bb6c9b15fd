import pytest
from django.contrib.auth.models import Group
from django.test import Client

from accounts import passwords
from accounts.models import RecoveryCode, SecondFactor
from tests.accounts.helpers import Authenticator, admin_login, is_in_admin, make_owner, me, post, refusal, sign_in
from tests.factories import PASSWORD


@pytest.fixture
def phone(ana, clock):
    return Authenticator(ana, clock)


def test_it_counts_only_once_a_code_has_confirmed_it(ana):
    begun = ana.post("/auth/second-factor").json()

    assert begun["qr"].startswith("data:image/svg+xml")
    assert begun["secret"] not in str(SecondFactor.objects.values())
    assert refusal(ana.post("/auth/second-factor/enable", {"code": "12345"})) == (400, "wrong_code")
    assert sign_in().status_code == 200


def test_an_old_sign_in_needs_the_password_to_set_it_up(ana, clock):
    sign_in(browser := Client())
    clock.shift(3601)
    post(browser, "/auth/refresh")

    assert refusal(post(browser, "/auth/second-factor")) == (400, "password")
    assert refusal(post(browser, "/auth/second-factor", {"password": "wrong"})) == (400, "password")
    assert post(browser, "/auth/second-factor", {"password": PASSWORD}).status_code == 200


def test_turning_it_on_ends_the_sign_ins_that_did_not_pass_it(ana, clock):
    make_owner(ana)
    token, admin = sign_in().json()["access_token"], admin_login()
    Authenticator(ana, clock)

    assert (me(token).status_code, is_in_admin(admin)) == (401, False)
    assert ana.client.get("/auth/second-factor").json() == {
        "enabled": True,
        "required": False,
        "recovery_codes_left": 10,
    }
    assert ana.post("/auth/second-factor").status_code == 409


def test_signing_in_takes_a_code_and_each_only_once(phone):
    assert refusal(asked := sign_in()) == (401, "code_required")
    assert not asked.cookies
    assert refusal(sign_in(password="wrong", code=phone.next())) == (401, None)

    code = phone.at(0)
    assert sign_in(code=f"{code[:3]} {code[3:]}").status_code == 200
    assert refusal(sign_in(code=code)) == (401, "wrong_code")


@pytest.mark.parametrize(("steps", "status"), [(-2, 401), (-1, 200), (1, 200), (2, 401)])
def test_a_phones_clock_may_be_half_a_minute_off(phone, clock, steps, status):
    clock.shift(300)

    assert sign_in(code=phone.at(steps)).status_code == status


def test_a_recovery_code_works_once_until_they_are_renewed(ana, phone):
    first, second, *_ = phone.recovery
    assert first.replace("-", "") not in str(RecoveryCode.objects.values())
    assert [sign_in(code=first.upper()).status_code for _ in range(2)] == [200, 401]

    renewed = ana.post("/auth/second-factor/recovery-codes", {"code": phone.next()}).json()["recovery_codes"]
    assert [sign_in(code=code).status_code for code in (second, renewed[0])] == [401, 200]


def test_a_lost_encryption_secret_leaves_only_the_recovery_codes(phone, settings):
    settings.ENCRYPTION_SECRET = "another"

    assert [sign_in(code=code).status_code for code in ("", phone.next(), phone.recovery[0])] == [401, 401, 200]


def test_each_miss_past_five_doubles_the_wait(phone, clock):
    assert [sign_in(code="ñandú").status_code for _ in range(6)] == [401] * 5 + [429]
    clock.shift(30)
    assert sign_in(code="000000").status_code == 401
    assert sign_in(code=phone.next()).json()["error"]["details"]["retry_after"] == 30
    assert sign_in(code=phone.next()).status_code == 200


def test_turning_it_off_takes_a_code(ana, phone):
    assert ana.post("/auth/second-factor/disable", {"code": "000000"}).status_code == 400
    assert ana.post("/auth/second-factor/disable", {"code": phone.next()}).status_code == 200
    assert sign_in().status_code == 200


class TestNoWayRound:
    def test_a_reset(self, ana, phone):
        body = {"token": passwords.reset_link(ana.user).partition("token=")[2], "password": "a brand new one"}

        assert refusal(post(Client(), "/auth/password/reset", body)) == (400, "code_required")
        assert refusal(sign_in()) == (401, "code_required")  # the old password is still the right one
        assert post(Client(), "/auth/password/reset", body | {"code": phone.next()}).status_code == 200
        assert refusal(sign_in(password="a brand new one")) == (401, "code_required")

    def test_the_admins_form(self, ana, phone):
        make_owner(ana)

        assert [is_in_admin(admin_login(code=code)) for code in ("", "000000", phone.next())] == [False, False, True]

    def test_an_api_token(self, ana, clock):
        make_owner(ana)
        program = Client(headers={"Authorization": f"Bearer {ana.post('/api/tokens', {'name': 'x'}).json()['token']}"})
        phone = Authenticator(ana, clock)

        assert program.get("/admin/chats").status_code == 403
        assert post(program, "/auth/second-factor/disable", {"code": phone.next()}).status_code == 403


class TestWhenStaffMustHaveIt:
    def test_they_have_no_powers_until_they_do(self, ana, clock, settings):
        make_owner(ana)
        earlier = admin_login()
        settings.STAFF_SECOND_FACTOR = True

        assert not is_in_admin(earlier)
        assert "Staff need two-step" in admin_login().answer.text
        assert refusal(ana.client.get("/admin/chats")) == (403, "second_factor_required")
        assert ana.post("/bot/test", {"message": "hola", "userId": ana.user.pk}).status_code == 403
        assert ana.says("pan 1200")

        phone = Authenticator(ana, clock)
        assert is_in_admin(admin := admin_login(code=phone.next()))
        assert ana.client.get("/admin/chats").status_code == 200

        ana.post("/auth/second-factor/disable", {"code": phone.next()})
        assert (is_in_admin(admin), ana.client.get("/admin/chats").status_code) == (False, 403)

    def test_a_group_is_enough_to_be_staff(self, ana, beto, settings):
        settings.STAFF_SECOND_FACTOR = True
        ana.user.groups.add(Group.objects.get(name="colaborador"))

        assert refusal(ana.client.get("/admin/chats")) == (403, "second_factor_required")
        assert beto.client.get("/auth/second-factor").json()["required"] is False
