from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from accounts.prepared import prepared
from bot.models import Conversation
from finance import books, categories
from finance.models import Entry

pytestmark = pytest.mark.django_db

NOON = datetime(2026, 3, 18, 12, tzinfo=UTC)


def idle(before, token=None):
    return Conversation.objects.filter(busy_until__lt=before, lease_token=token).order_by("pk")


def named(name):
    return Conversation.objects.filter(pk=name)


@pytest.fixture
def token():
    token = uuid4()
    for hours, name in enumerate("abc"):
        Conversation.objects.create(pk=name, busy_until=NOON + timedelta(hours=hours), manner={"name": name})
    Conversation.objects.create(pk="held", busy_until=NOON, lease_token=token)
    return token


def test_it_gives_what_its_queryset_would_and_is_built_once_for_each_shape(token):
    builds = []
    query = prepared(lambda *arguments: builds.append(arguments) or idle(*arguments))

    for hours in range(4):
        for held_by in (None, token, uuid4()):
            arguments = (NOON + timedelta(hours=hours), held_by)
            found, expected = query(*arguments).all(), idle(*arguments)
            assert [(each.pk, each.busy_until, each.lease_token, each.manner) for each in found] == list(
                expected.values_list("pk", "busy_until", "lease_token", "manner")
            )

    assert len(builds) == 2


def as_loaded(instance):
    """All that an instance holds, and what is joined to it."""
    state = instance._state
    joined = {name: each and (each.pk, each._state.adding) for name, each in state.fields_cache.items()}
    return type(instance), {**vars(instance), "_state": (state.adding, state.db, joined)}


@pytest.mark.parametrize("only", [(), ("amount_minor", "category__name", "to_account__name", "book__currency")])
def test_its_instances_are_those_that_django_would_make(ana, only):
    ana.says("pan 900")
    ana.says("saqué 20 lucas del cajero")

    def entries(least):
        joined = Entry.objects.filter(amount_minor__gte=least).select_related("category", "to_account", "book")
        return (joined.only(*only) if only else joined).annotate(double=F("amount_minor") * 2).order_by("pk")

    found, expected = prepared(entries)(1).all(), list(entries(1))

    assert len(found) == 2
    assert list(map(as_loaded, found)) == list(map(as_loaded, expected))
    assert as_loaded(found[0].category) == as_loaded(expected[0].category)
    assert found[1].date == expected[1].date
    found[0].amount_minor = found[0].value_minor = 950
    found[0].save()
    assert Entry.objects.get(pk=found[0].pk).amount_minor == 950


@pytest.mark.parametrize("method", ["values", "values_list"])
@pytest.mark.parametrize("columns", [(), ("manner", "soon", "pk", "lease_token")])
def test_its_dicts_and_tuples_are_djangos_too(token, method, columns):
    def rows(name):
        return getattr(named(name).annotate(soon=F("busy_until")), method)(*columns)

    assert prepared(rows)("held").all() == list(rows("held"))


def test_first_gives_one_row_or_none(token):
    names = prepared(lambda before: idle(before).values_list("pk", flat=True))

    assert names(NOON + timedelta(days=1)).first() == "a"
    assert names(NOON).first() is None


@pytest.mark.parametrize("text", ["%s", "'; DROP TABLE bot_conversation; --", "100%", "ñ\\"])
def test_text_stays_text(token, text):
    assert prepared(named)(text).all() == []
    assert prepared(named)("a").update(question={"said": text}) == 1
    assert named("a").get().question == {"said": text}


def test_a_constant_may_hold_quotes_and_percent_signs(token):
    Conversation.objects.create(pk="it's 100%s", busy_until=NOON)
    query = prepared(lambda before: idle(before).filter(pk__startswith="it's 100%").values_list("pk", flat=True))

    assert query(NOON + timedelta(days=1)).all() == ["it's 100%s"]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite's module keeps every plan by itself")
def test_postgresql_keeps_its_plan_and_no_other_querys(token):
    for name in "abc":
        prepared(named)(name).first()
        named(name).values_list("manner").get()

    with connection.cursor() as cursor:
        cursor.execute("SELECT statement FROM pg_prepared_statements")
        kept = [statement for (statement,) in cursor]
    assert any(each.startswith('SELECT "bot_conversation"."id"') for each in kept)
    assert not any(each.startswith('SELECT "bot_conversation"."manner"') for each in kept)


def test_an_update_takes_values_nulls_and_expressions(token):
    query = prepared(named)

    assert query("a").update(lease_token=token, busy_until=F("busy_until") + timedelta(hours=5)) == 1
    assert query("held").update(lease_token=None, busy_until=NOON + timedelta(hours=1)) == 1
    assert query("nobody").update(lease_token=None, busy_until=NOON) == 0

    assert [each.pk for each in idle(NOON + timedelta(hours=6), token)] == ["a"]
    assert [each.pk for each in idle(NOON + timedelta(hours=2))] == ["b", "held"]


def test_a_failed_update_spoils_its_transaction_as_djangos_does(token):
    with transaction.atomic():
        with pytest.raises(IntegrityError):
            prepared(named)("a").update(id="b")
        assert transaction.get_rollback()


def test_prefetched_rows_cost_no_query_until_they_change(ana):
    book = books.with_categories(books.book_of(ana.user))

    with CaptureQueriesContext(connection) as queries:
        assert categories.find(book, "groceries")
    categories.find_or_create(book, "Barcos", "VARIABLE")

    assert not queries
    assert categories.find(book, "barcos")


@pytest.mark.django_db(transaction=True)
def test_threads_share_a_query_and_never_its_arguments(token):
    def find(name):
        try:
            return prepared(named)(name).first().pk
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(find, "abc" * 20)) == list("abc" * 20)
