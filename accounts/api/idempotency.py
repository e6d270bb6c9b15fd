"""`Idempotency-Key`: for 24 hours, a repeated write gets its first answer and writes nothing."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import encryption
from accounts.api.authentication import caller
from accounts.api.envelope import refusal
from accounts.errors import Conflict, Invalid, RateLimited, TallyError
from accounts.models import IdempotentRequest
from accounts.text import is_storable

_LIFETIME = timedelta(hours=24)
_SEALED = "sealed:"


def once(request: Request, write: Callable[[], Response], *, is_secret: bool = False) -> Response:
    """Run the write in one transaction with its key.

    So a crash keeps neither, and a concurrent repeat waits at the key's unique index until the first has committed.
    An answer that `is_secret` is kept encrypted.
    """
    with transaction.atomic():
        if not (row := claim(request)):
            return write()
        if row.status:
            return _replayed(row)
        response = _attempt(write)
        if response.status_code >= 500 or response.status_code == RateLimited.status:
            row.delete()  # nothing was decided, so the same request may be tried again
        else:
            row.status, row.body = response.status_code, JSONRenderer().render(response.data).decode()
            row.body = _SEALED + encryption.encrypt(row.body) if is_secret else row.body
            row.headers = {name: value for name, value in response.items() if name.startswith("X-")}
            row.save(update_fields=["status", "body", "headers"])
        return response


def amend(request: Request, response: Response) -> None:
    """For a view that adds to its answer after `once` has committed."""
    if key := _key(request):
        body = JSONRenderer().render(response.data).decode()
        IdempotentRequest.objects.filter(user=caller(request), key=key).update(body=body)


def once_with_no_content(request: Request, write: Callable[[], object]) -> Response:
    """The same, for a write that answers 204."""

    def answered() -> Response:
        write()
        return Response(status=204)

    return once(request, answered)


def earlier_answer(request: Request) -> Response | None:
    """For a view that has costly checks to make before `once`, and that a repeat should be spared."""
    if not (key := _key(request)):
        return None
    live = IdempotentRequest.objects.filter(user=caller(request), key=key, created_at__gt=timezone.now() - _LIFETIME)
    row = live.filter(fingerprint=_fingerprint(request), status__isnull=False).first()
    return _replayed(row) if row else None


def claim(request: Request) -> IdempotentRequest | None:
    """This request's row, new or from its first time. None when it has no key."""
    if not (key := _key(request)):
        return None
    mine, fingerprint = {"user": caller(request), "key": key}, _fingerprint(request)
    IdempotentRequest.objects.filter(**mine, created_at__lte=timezone.now() - _LIFETIME).delete()
    row, _ = IdempotentRequest.objects.get_or_create(**mine, defaults={"fingerprint": fingerprint})
    if row.fingerprint != fingerprint:
        raise Conflict("This Idempotency-Key was used for a different request.", field="Idempotency-Key")
    return row


def purge_expired() -> None:
    IdempotentRequest.objects.filter(created_at__lte=timezone.now() - _LIFETIME).delete()


def _attempt(write: Callable[[], Response]) -> Response:
    try:
        with transaction.atomic():
            return write()
    except TallyError as error:
        return refusal(error)


def _replayed(row: IdempotentRequest) -> Response:
    body = encryption.decrypt(row.body.removeprefix(_SEALED)) if row.body.startswith(_SEALED) else row.body
    if body is None:
        raise Conflict("This request was carried out, but its answer can no longer be read.", field="Idempotency-Key")
    headers = row.headers | {"Idempotent-Replayed": "true"}
    return Response(json.loads(body) if body else None, row.status, headers=headers)


def _key(request: Request) -> str:
    key = request.headers.get("Idempotency-Key", "").strip()
    if len(key) > 255 or not is_storable(key):
        raise Invalid("An Idempotency-Key is text of at most 255 characters.", field="Idempotency-Key")
    return key


def _fingerprint(request: Request) -> str:
    content = [request.method, request.get_full_path(), _form(request) if request.FILES else request.data]
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def _form(request: Request) -> dict[str, str]:
    """A file counts by its bytes. Its password is left out, since a short one can be found again from a hash."""
    fields = {name: str(value) for name, value in request.POST.items() if name != "password"}
    for name, (*_, file) in request.FILES.lists():
        digest = hashlib.sha256()
        for chunk in file.chunks():
            digest.update(chunk)
        fields[name] = digest.hexdigest()
        file.seek(0)
    return fields
