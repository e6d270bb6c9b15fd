import pytest
from django.contrib.auth.models import Group
from django.test import Client

from tests.factories import UserFactory
from tests.people import Person


class Staff(Person):
    """Signed in to the admin, and with a token for its JSON routes."""

    def __init__(self, group, **fields):
        super().__init__(UserFactory(is_staff=True, **fields))
        self.user.groups.add(Group.objects.get(name=group))
        self.browser = Client()
        self.browser.force_login(self.user)

    def gets(self, path, **parameters):
        response = self.client.get(path, parameters)
        assert response.status_code == 200, response.content
        return response.json()

    def patches(self, session_id, **fields):
        return self.client.patch(f"/admin/chats/{session_id}", fields, content_type="application/json")

    def lists(self, **filters):
        """The ids in the inbox's left column."""
        page = self.browser.get("/admin/inbox/chatsession/", filters)
        return [row.session.session_id for row in page.context["cl"].rows]

    def does(self, session_id, tail, **fields):
        return self.browser.post(f"/admin/inbox/chatsession/{session_id}/{tail}/", fields)


@pytest.fixture
def boss(db, clock):
    return Staff("admin", email="boss@example.com", full_name="The Boss")


@pytest.fixture
def colaborador(db, clock):
    return Staff("colaborador", email="colaborador@example.com")
