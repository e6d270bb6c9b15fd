import pickle

import pytest
from django.db import transaction

from bot.learning import evaluation, scratch
from bot.learning.cases import starter_set
from tests.factories import UserFactory


@pytest.fixture
def admin(db):
    return UserFactory(email="admin@example.com", is_staff=True, is_superuser=True)


@pytest.fixture
def quick_scratch(monkeypatch, settings):
    """A scratch process takes seconds to start, so most tests play in a savepoint, on three of the starter cases."""
    settings.RATE_LIMITS = False

    def run(function, *arguments, with_model, **options):
        with transaction.atomic():
            result = function(*pickle.loads(pickle.dumps(arguments)))
            transaction.set_rollback(True)
        return result

    few = [case for case in starter_set() if case.id in ("starter-cl-02", "starter-cl-17", "starter-us-01")]
    monkeypatch.setattr(scratch, "run", run)
    monkeypatch.setattr(evaluation, "starter_set", lambda: few)
