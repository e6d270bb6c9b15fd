"""A user with one of everything that the assistant keeps."""

from django.utils import timezone

from finance.access import Access, Actor

FIELDS = [
    {"name": "service"},
    {"name": "price", "type": "money"},
    {"name": "seats", "type": "number"},
    {"name": "renews", "type": "date"},
    {"name": "used", "type": "boolean"},
]


def access_of(person, **actor):
    return Access(Actor(person.user, **actor), person.book, timezone.now())


def keep_one_of_each(person, word):
    """Each has the word in its text. Gives their ids, by resource."""
    values = {"service": word, "price": "9.99 USD", "seats": 2.5, "renews": "2026-04-01", "used": True}
    bodies = {
        "memories": {"text": f"likes {word}"},
        "contacts": {"name": word, "phone": "+56 9 1234 5678", "birthday": "1950-03-19", "notes": word},
        "events": {"title": word, "starts_at": "2026-03-19T15:00", "ends_at": "2026-03-19T16:00", "location": word},
        "collections": {"name": "Subs", "description": word, "fields": FIELDS},
    }
    ids = {resource: person.post(f"/api/{resource}", body).json()["id"] for resource, body in bodies.items()}
    row = person.post("/api/collection-rows", {"collection_id": ids["collections"], "values": values})
    assert patch(person, "/api/assistant/profile", about=word, instructions=f"say {word}").status_code == 200
    return ids | {"collection-rows": row.json()["id"]}


def patch(person, path, /, **body):
    return person.client.patch(path, body, content_type="application/json")
