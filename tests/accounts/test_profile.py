import pytest

from tests.accounts.helpers import admin_login, make_owner, refusal


def patch(person, **fields):
    return person.client.patch("/api/users/me", fields, content_type="application/json")


def test_a_change_is_kept_and_reaches_the_chat(ana):
    changes = {
        **{"fullName": "Ann Test", "nickname": "Annie", "locale": "en-US", "timezone": "Europe/Madrid"},
        **{"assistant_name": "Penny", "tone": "serious", "intensity": 0.25, "emoji": "none", "address": "usted"},
        **{"notifications": "none", "unified_balance": False, "allows_training": False},
    }

    assert patch(ana, **changes).json().items() >= changes.items()
    assert patch(ana).json() == ana.client.get("/api/users/me").json()
    assert patch(ana, nickname="").json().items() >= (changes | {"nickname": "", "currency": "CLP"}).items()
    assert "Penny" in ana.says("who are you?")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[("plan", "free"), ("is_staff", True), ("email", "other@example.com"), ("password", "x"), ("currency", "USD")],
        *[("locale", "fr-FR"), ("timezone", "Mars/Olympus"), ("timezone", ""), ("tone", "rude")],
        *[("intensity", 1.5), ("intensity", "NaN"), ("assistant_name", ""), ("fullName", "x" * 151)],
    ],
)
def test_a_bad_field_is_named_and_nothing_changes(ana, field, value):
    before = ana.client.get("/api/users/me").json()

    assert refusal(patch(ana, nickname="Changed", **{field: value})) == (400, field)
    assert ana.client.get("/api/users/me").json() == before


def test_the_admin_sets_a_plan_and_ends_sign_ins(ana, beto):
    make_owner(ana)
    admin, path = admin_login(), f"/admin/accounts/user/{beto.user.pk}/change/"
    form = admin.get(path).context["adminform"].form
    fields = {name: value for name in form.fields if (value := form[name].value())}
    links = {"channel_links-TOTAL_FORMS": 0, "channel_links-INITIAL_FORMS": 0}

    admin.post(path, fields | links | {"plan": "free"})
    assert beto.client.get("/api/users/me").json()["plan"] == "free"

    admin.post("/admin/accounts/user/", {"action": "end_sign_ins", "_selected_action": beto.user.pk})
    assert beto.client.get("/api/users/me").status_code == 401
