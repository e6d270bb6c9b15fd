"""Contacts, the calendar and collections."""

import json
import logging
import re
from datetime import UTC, date, datetime

import icalendar
import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts.errors import Conflict, Invalid
from bot.assistant import collections, contacts, events, phones
from bot.assistant.shapes import EventShape
from bot.replies import Voice, word_results
from bot.tools import executor
from bot.tools.registry import get_tool
from finance.fields import validate
from tally.logs import TextFormatter
from tests.bot.assistant.kept import FIELDS, access_of, keep_one_of_each, patch
from tests.bot.web.pages import opens
from tests.environment import ROOT
from tests.factories import UserFactory
from tests.people import Person

FEED = "/api/users/me/calendar-feed"


def calls_on(ids):
    row = {"id": ids["collections"], "row_id": ids["collection-rows"]}
    return [
        ("manage_contact", {"action": "get", "id": ids["contacts"]}),
        ("manage_contact", {"action": "update", "id": ids["contacts"], "email": "z@example.com"}),
        ("manage_event", {"action": "update", "id": ids["events"], "when": "2026-03-20"}),
        ("manage_collection", {"action": "get", "id": ids["collections"]}),
        ("manage_collection", {"action": "update", "id": ids["collections"], "fields": ["note"]}),
        ("manage_collection", {"action": "add_row", "id": ids["collections"], "item": "x"}),
        ("manage_collection", {"action": "update_row", **row, "values": {"price": 5}}),
        ("query_data", {"action": "update", "source": "events", "id": ids["events"], "values": {"notes": "x"}}),
        ("manage_collection", {"action": "delete_row", **row}),
        ("manage_collection", {"action": "delete", "id": ids["collections"]}),
        ("manage_event", {"action": "delete", "id": ids["events"]}),
        ("query_data", {"action": "delete", "source": "contacts", "id": ids["contacts"]}),
        ("manage_memory", {"action": "forget", "id": ids["memories"]}),
    ]


LISTS = [(tool, {}) for tool in ("manage_memory", "manage_contact", "manage_event", "manage_collection", "set_memory")]
LISTS += [("query_data", {"source": "Subs"}), ("query_data", {"action": "describe"})]
NEW = [
    ("save_memory", {"text": "x"}),
    ("manage_contact", {"action": "create", "contact": {"name": "Eva"}}),
    ("manage_event", {"action": "add", "name": "trip", "start": "2026-05-01", "end": "2026-05-03"}),
    ("manage_collection", {"action": "create", "name": "Gifts", "fields": {"idea": "string", "cost": "money"}}),
    ("query_data", {"action": "insert", "source": "jobs", "values": {"name": "water", "cron": "0 9 * * *"}}),
]


def run(access, tool, arguments):
    return executor.run(access, executor.admit(access, tool, arguments))


def test_every_action_is_worded_in_both_languages_and_refused_to_a_stranger(ana, stranger):
    ids, access, theirs = keep_one_of_each(ana, "zebra"), access_of(ana), access_of(stranger)
    assert {run(theirs, *each).error.code for each in calls_on(ids)} == {"NOT_FOUND"}
    assert "zebra" not in str([run(theirs, *each) for each in LISTS])
    for resource, id in ids.items():
        assert stranger.rows(resource) == []
        assert stranger.client.delete(f"/api/{resource}/{id}").status_code == 404
    assert stranger.post("/api/collection-rows", {"collection_id": ids["collections"], "values": {}}).status_code == 404

    for each in (*LISTS, *NEW, *calls_on(ids)):
        result = run(access, *each)
        assert not result.error, each
        for locale in ("es-CL", "en-US"):
            text = word_results(Voice(locale, access.today, "CLP"), [result]).text
            print(text)
            assert not re.search(r"[{}_\[]|None|True", text), text


@pytest.mark.long
def test_the_pages_and_the_admin_keep_text_as_text(ana, client):
    ids = keep_one_of_each(ana, "<b onclick=x>")
    ana.user.memories.update(is_outside=True)
    ana.post(FEED)
    client.force_login(UserFactory(is_staff=True, is_superuser=True))

    pages = [opens(ana, path) for path in ("/memory", "/contacts", "/calendar", "/collections")]
    pages.append(client.get(f"/admin/assistant/contact/{ids['contacts']}/change/"))

    assert [("&lt;b onclick" in page.text, "<b onclick" in page.text) for page in pages] == [(True, False)] * 5
    assert client.get("/admin/assistant/collectionrow/").status_code == 200
    feed = ana.user.calendar_feed
    assert feed.token_hash not in client.get(f"/admin/assistant/calendarfeed/{feed.pk}/change/").text


def test_all_of_it_is_exported(ana):
    keep_one_of_each(ana, "zebra")

    file = json.loads(b"".join(ana.client.get("/api/exports/json").streaming_content))

    assert all("zebra" in str(file[name]) for name in ("assistant_profile", "memories", "contacts", "events"))
    assert file["collections"][0]["rows"][0]["values"]["price"] == "9.99"


@pytest.mark.parametrize(
    ("typed", "locale", "phone"),
    [
        ("9 1234 5678", "es-CL", "+56912345678"),
        ("5215512345678", "es-CL", "+525512345678"),
        ("55 1234 5678", "es-MX", "+525512345678"),
        ("(212) 555-0123", "en-US", "+12125550123"),
        ("0034 600 123 456", "en-US", "+34600123456"),
    ],
)
def test_a_phone_has_one_spelling(typed, locale, phone):
    assert phones.normalise(typed, locale) == phone


@pytest.mark.parametrize("typed", ["12345", "+0123456789", "+56 9 abcd efgh", "1" * 16, "+٥٦٩١٢٣٤٥٦٧٨"])
def test_what_is_no_phone_is_refused(typed):
    with pytest.raises(Invalid):
        phones.normalise(typed, "es-CL")


def test_a_name_is_one_contact_and_so_is_a_number(ana):
    access = access_of(ana)
    contacts.create(access, contacts.NewContact(name="José Soto", phone="912345678"))
    same = contacts.create(access, contacts.NewContact(name="jose soto", email="j@example.com", phone=""))

    assert contacts.find(ana.user, "JOSE") == contacts.with_phone(ana.user, "56912345678") == same
    assert (same.name, same.email) == ("José Soto", "j@example.com")
    with pytest.raises(Conflict):
        contacts.create(access, contacts.NewContact(name="Eva", phone="+56 9 1234 5678"))


class TestEvents:
    def made(self, person, **given):
        return events.create(access_of(person), validate(events.NewEvent, {"title": "x", **given}, person.user))

    def changed(self, person, event, **given):
        event = events.change(access_of(person), event, validate(events.EventPatch, given, person.user))
        shown = EventShape.of(event, person.user)
        return shown.starts_at, shown.ends_at

    def test_a_time_is_the_users_by_that_days_offset(self, ana):
        assert self.made(ana, starts_at="2026-03-24T22:00").starts_at == datetime(2026, 3, 25, 1, tzinfo=UTC)
        assert self.made(ana, starts_at="2026-06-24T22:00").starts_at == datetime(2026, 6, 25, 2, tzinfo=UTC)
        assert events.between(ana.user, date(2026, 3, 24), date(2026, 3, 24)).count() == 1

    def test_an_all_day_event_keeps_its_days_in_another_zone(self, ana):
        trip = self.made(ana, starts_at="2026-05-01", ends_at="2026-05-03")
        ana.user.timezone = "Pacific/Honolulu"

        assert list(events.between(ana.user, date(2026, 5, 3))) == [trip]
        assert list(events.between(ana.user, None, date(2026, 4, 30))) == []

    def test_moving_one_keeps_its_length(self, ana):
        event = self.made(ana, starts_at="2026-03-24T10:00", ends_at="2026-03-24T11:30")

        assert self.changed(ana, event, starts_at="2026-03-26T16:00")[1] == "2026-03-26T17:30:00-03:00"
        assert self.changed(ana, event, all_day=True) == ("2026-03-26", "2026-03-26")
        with pytest.raises(Invalid, match="before it starts"):
            self.changed(ana, event, ends_at="2026-03-25")

    def test_two_with_one_title_are_told_apart_by_their_start(self, ana):
        for start in ("20T15:00", "23T15:00", "24T10:00", "24T17:00", "24T17:00"):
            self.made(ana, title="Dentista", starts_at=f"2026-03-{start}")

        assert "Falta su día" in ana.says("borra el evento dentista")
        ana.says("borra el evento dentista del domingo")
        assert ana.user.events.count() == 5

        ana.says("mueve el dentista del lunes al sábado")
        ana.says("borra el evento dentista del viernes")
        ana.says("borra el evento dentista del martes a las 5 de la tarde")
        starts = [f"{ana.user.local_time(each.starts_at):%d %H}" for each in events.between(ana.user)]
        assert starts == ["21 15", "24 10", "24 17"]

    def test_the_day_is_understood_in_english(self, maya):
        for day in (20, 23, 24):
            self.made(maya, title="Dentist", starts_at=f"2026-03-{day}")

        maya.says("delete the event dentist on Monday")
        maya.says("move the dentist on Tuesday to Saturday")
        assert [each.first_day.day for each in events.between(maya.user)] == [20, 21]

    def test_in_chat(self, ana):
        ana.calls("set_recurring", description="luz", amount_minor=30_000, day_of_month=19)
        assert ana.says("agenda dentista el martes a las 3") == "Agendado: Dentista · martes 24 de marzo, 15:00"
        assert ana.says("mueve el dentista para mañana") == "Evento actualizado: Dentista · mañana, 15:00"
        assert (
            ana.says("qué tengo mañana") == "En tu agenda:\n• luz: vence $30.000 · mañana\n• Dentista · mañana, 15:00"
        )


class TestTheFeed:
    def test_it_has_events_bills_and_birthdays_and_reading_it_writes_nothing(self, ana):
        keep_one_of_each(ana, "a,b;c\rEND:VEVENT")
        ana.calls("set_recurring", description="luz", amount_minor=30_000, day_of_month=20)
        ana.calls("set_recurring", description="sueldo", amount_minor=900_000, day_of_month=25, type="INCOME")
        url = ana.post(FEED).json()["url"]

        with CaptureQueriesContext(connection) as queries:
            response = Client().get(url)

        found = icalendar.Calendar.from_ical(response.content).events
        first = {str(each["summary"]): (each.start, each.end) for each in reversed(found)}
        assert first == {
            "a,b;c\nEND:VEVENT": (datetime(2026, 3, 19, 18, tzinfo=UTC), datetime(2026, 3, 19, 19, tzinfo=UTC)),
            "Pagar luz: $30.000": (date(2026, 3, 20), date(2026, 3, 21)),
            "Cumpleaños de a,b;c END:VEVENT": (date(2026, 3, 19), date(2026, 3, 20)),
        }
        assert len({each["uid"] for each in found}) == len(found) == 14
        assert all(each["sql"].startswith("SELECT") for each in queries)

    def test_its_address_can_be_replaced_and_revoked_and_is_never_logged(self, ana):
        old, new = (ana.post(FEED).json()["url"] for _ in range(2))
        assert [Client().get(url).status_code for url in (old, new)] == [404, 200]

        ana.client.delete(FEED)

        assert Client().get(new).status_code == 404
        assert TextFormatter().format(logging.makeLogRecord({"msg": f"GET {new}"})).endswith("/calendar/[hidden].ics")

    def test_an_api_token_cannot_make_one(self, ana):
        token = ana.post("/api/tokens", {"name": "script"}).json()["token"]

        assert Client(headers={"Authorization": f"Bearer {token}"}).post(FEED).status_code == 403


class TestCollections:
    def test_a_value_must_fit_its_field(self, ana):
        access = access_of(ana)
        subs = collections.create(access, collections.NewCollection(name="Subs", fields=FIELDS))
        wrong = [{"price": "9.5"}, {"price": "1 ZZZ"}, {"seats": "1e9"}, {"seats": True}, {"renews": "2026-02-30"}]
        wrong += [{"used": "maybe"}, {"service": ["x"]}, {"service": "x" * 1001}, {"colour": "red"}, {}]

        for values in wrong:
            with pytest.raises(Invalid):
                collections.add_row(access, subs, values)
        assert not subs.rows.exists()

    def test_spaces_do_not_fill_a_required_field(self, ana):
        ana.calls("manage_collection", action="create", name="Books", fields=[{"name": "title", "required": True}])
        refusal = ana.is_refused("manage_collection", action="add_row", name="Books", values={"title": "  "})

        assert refusal["details"]["reason"] == "value_required"

    def test_a_change_keeps_what_it_does_not_name(self, ana):
        ids = keep_one_of_each(ana, "zebra")
        patch(ana, f"/api/collections/{ids['collections']}", remove_fields=["seats"], fields=[{"name": "note"}])

        row = patch(ana, f"/api/collection-rows/{ids['collection-rows']}", values={"Price": 12, "renews": None}).json()

        kept = {"service": "zebra", "price": "12.00", "price_currency": "USD", "used": True}
        assert row["values"] == kept | {"renews": None, "note": None}

    def test_a_zero_is_in_its_form(self, ana):
        fields = [{"name": "stock", "type": "number", "required": True}]
        made = ana.post("/api/collections", {"name": "Despensa", "fields": fields}).json()
        ana.post("/api/collection-rows", {"collection_id": made["id"], "values": {"stock": 0}})

        assert re.search(r'<input[^>]*name="values\.[^>]*value="0"', opens(ana, "/collections").text)

    def test_a_fields_name_and_type_are_its_own(self, ana):
        access = access_of(ana)
        subs = collections.create(access, collections.NewCollection(name="Subs", fields=FIELDS))

        for name in ("ID", "price", "price currency"):
            with pytest.raises(Invalid, match="taken"):
                collections.change(access, subs, collections.CollectionPatch(fields=[name]))


@pytest.mark.long
@pytest.mark.parametrize(("locale", "column"), [("es-CL", 0), ("es-MX", 0), ("en-US", 1)])
def test_every_example_in_the_manual_is_understood(db, clock, locale, column):
    person = Person(UserFactory(locale=locale))
    page = (ROOT / "docs/using/assistant.md").read_text()
    table = page.partition("## What to say")[2].partition("## Memory")[0]

    for example in re.findall(r"\| `(.+?)`", table)[column::2]:
        reply = person.says(example)
        assert get_tool(person.last["tools"][0]).category == "assistant", example
        assert not person.user.tool_runs.exclude(error_code="").exists(), (example, reply)
    assert person.ledger() == []
