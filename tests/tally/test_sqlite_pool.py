import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import connection, transaction

from accounts.models import User
from tally.sqlite import base, pool
from tests.factories import UserFactory

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL has psycopg's pool"),
]


def in_use():
    connection.ensure_connection()
    return connection.connection


def test_a_connection_is_used_again_and_closed_with_the_pool():
    connection.close()
    with base.pooled():
        first = in_use()
        connection.close()
        assert in_use() is first
        connection.close()

    with pytest.raises(sqlite3.ProgrammingError, match="closed"):
        first.execute("SELECT 1")


def test_one_that_is_closed_inside_a_transaction_is_rolled_back_and_never_lent():
    with base.pooled():
        with transaction.atomic():
            UserFactory()
            first = in_use()
            connection.close()

        assert in_use() is not first
        assert not User.objects.exists()
        UserFactory()  # so the write lock was let go


def test_threads_take_turns_at_a_few_connections(monkeypatch):
    monkeypatch.setattr(pool, "_PATIENCE_SECONDS", 60)

    def borrow(_):
        try:
            User.objects.count()
            return connection.connection
        finally:
            connection.close()

    with base.pooled(), ThreadPoolExecutor(20) as threads:
        assert len(set(threads.map(borrow, range(200)))) <= pool._SIZE


def test_when_none_comes_back_another_is_opened(monkeypatch):
    monkeypatch.setattr(pool, "_PATIENCE_SECONDS", 0.01)
    connection.close()
    with base.pooled():
        for _ in range(pool._SIZE):
            connection.pool.take()

        assert User.objects.count() == 0


def test_a_half_read_query_leaves_no_old_snapshot_behind():
    UserFactory.create_batch(3)
    connection.close()
    with base.pooled():
        half_read = User.objects.iterator(chunk_size=1)
        next(half_read)
        connection.close()
        with closing(sqlite3.connect(connection.settings_dict["NAME"])) as other, other:
            other.execute("UPDATE accounts_user SET nickname = 'changed'")

        assert User.objects.filter(nickname="changed").count() == 3
