"""A stranger walks every tool and resource with another book's ids and names."""

import json
import re

import pytest
from django.db import transaction

from finance.urls import RESOURCES, router
from tests.household import NAMES, calls_on, contents, furnish, household_tools


@pytest.fixture
def book(ana, settings):
    settings.RATE_LIMITS = False
    return furnish(ana)


def assert_tells_nothing(response, sent=""):
    assert response.status_code < 500
    known = json.dumps(sent, ensure_ascii=False).lower()
    assert [
        name for name in NAMES if name.lower() not in known and re.search(rf"\b{name}\b", response.text, re.I)
    ] == []
    assert not re.search(r"\b(900000|500000|400000|300000|100000|30000|20000|10000|600)\b", response.text)


def test_every_tool(book, stranger):
    before, arguments = contents(book), calls_on(book)
    for tool in household_tools():
        with transaction.atomic():
            given = arguments.get(tool.name, {})
            response = stranger.post(f"/api/tools/{tool.name}", given)
            if response.status_code == 428:
                response = stranger.post(f"/api/confirmations/{response.json()['error']['details']['confirmation_id']}")
            assert_tells_nothing(response, given)
            assert contents(book) == before, tool.name
            transaction.set_rollback(True)


def test_every_route_of_every_resource(ana, book, stranger):
    before, entry = contents(book), ana.entries()[-1]["id"]
    bodies = {"split": {"parts": [{"category": "pets", "amount": 1}]}, "merge": {"into": "Main Account"}}
    bodies |= {
        "additions": {"amount_minor": 1},
        "currency": {"currency": "EUR", "rate": 1},
        "rates": {"currency": "EUR", "rate": 1},
    }
    bodies |= {"bulk-edit": {"ids": [entry], "patch": {"amount": 1}}, "bulk-delete": {"ids": [entry]}}
    walked = set()

    for route in router.urls:
        prefix, _, rest = str(route.pattern).strip("^$").partition("/")
        path = f"/api/{prefix}/{re.sub(r'[(].*?[)]', str(ana.rows(prefix)[-1]['id']), rest)}".rstrip("/")
        for method in route.callback.actions.keys() - {"head"}:
            body = bodies.get(path.rpartition("/")[2], {})
            response = stranger.client.generic(method, path, json.dumps(body), content_type="application/json")
            assert_tells_nothing(response)
            assert not rest or response.status_code == 404, (method, path)
        walked.add(prefix)

    assert walked == RESOURCES.keys()
    assert contents(book) == before
