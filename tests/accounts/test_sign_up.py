import pytest
from django.test import Client

from accounts import invitations
from accounts.models import Invitation, User
from tests.factories import PASSWORD, UserFactory

pytestmark = pytest.mark.django_db


def sign_up(client=None, **fields):
    body = {"email": "ana@example.com", "password": PASSWORD, "fullName": "Ana Prueba", **fields}
    return (client or Client()).post("/auth/signup", body, content_type="application/json")


def token_of(link):
    return link.partition("invite=")[2]


def test_a_new_user_is_signed_in_and_can_chat_at_once():
    response = sign_up(email="Ana@Example.com", locale="es-MX")
    body = response.json()

    assert body["user"].items() >= {"email": "ana@example.com", "currency": "MXN", "plan": "premium"}.items()
    assert body["user"]["timezone"] == "America/Mexico_City"
    assert response.cookies["access_token"]["max-age"] == 3600
    assert response.cookies["refresh_token"]["max-age"] == 7 * 86400
    assert all(response.cookies[name]["httponly"] for name in ("access_token", "refresh_token"))
    headers = {"Authorization": f"Bearer {body['access_token']}"}
    assert Client().post("/chat", {"message": "tacos 90"}, "application/json", headers=headers).status_code == 200


def test_passwords_are_hashed_with_argon2(settings):
    from tally.settings import PASSWORD_HASHERS

    settings.PASSWORD_HASHERS = PASSWORD_HASHERS
    sign_up()

    assert User.objects.get().password.startswith("argon2$argon2id$")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("email", "not an email"),
        ("password", "short"),
        ("password", "password123"),
        ("fullName", ""),
        ("fullName", "A\x00na"),
        ("locale", "fr-FR"),
        ("timezone", "../../etc/passwd"),
        ("currency", "ZZZ"),
    ],
)
def test_a_bad_field_is_named(field, value):
    response = sign_up(**{field: value})

    assert (response.status_code, response.json()["error"]["details"]["field"]) == (400, field)
    assert not User.objects.exists()


def test_an_email_is_taken_in_any_case():
    sign_up()

    assert sign_up(email="ANA@example.com").json()["error"]["code"] == "CONFLICT"


def test_the_default_plan_is_a_setting(settings):
    settings.DEFAULT_PLAN = "free"

    assert sign_up().json()["user"]["plan"] == "free"


@pytest.mark.parametrize("mode", ["invite", "closed"])
def test_a_sign_up_that_is_not_allowed_gets_403(settings, mode):
    settings.SIGNUP = mode

    assert sign_up().status_code == 403
    assert Client().get("/signup").status_code == 403


def test_an_invitation_works_once_and_survives_a_failed_try(settings):
    settings.SIGNUP = "invite"
    UserFactory(email="taken@example.com")
    invite = token_of(invitations.issue(Invitation()))

    assert sign_up(invite=invite, email="taken@example.com").status_code == 409
    assert sign_up(invite=invite).status_code == 201
    assert sign_up(invite=invite, email="second@example.com").status_code == 403
    assert not User.objects.filter(is_staff=True).exists()


def test_an_invitation_expires(clock):
    invite = token_of(invitations.issue(Invitation()))
    clock.shift(8 * 86400)

    assert sign_up(invite=invite).status_code == 403


def test_only_the_newest_owners_link_works_even_on_a_closed_site(settings):
    settings.SIGNUP = "closed"
    old, new = token_of(invitations.invite_owner()), token_of(invitations.invite_owner())

    assert sign_up(invite=old).status_code == 403
    assert sign_up(invite=new).status_code == 201
    assert User.objects.get().is_superuser
    assert invitations.invite_owner() is None


def test_the_owners_link_dies_when_staff_is_made_another_way():
    invite = token_of(invitations.invite_owner())
    User.objects.create_superuser("boss@example.com", PASSWORD)

    assert sign_up(invite=invite).status_code == 403
