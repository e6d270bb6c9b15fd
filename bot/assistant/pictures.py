"""The pictures that a user has had made, and which picture a chat is talking about."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.connections import release_connection
from accounts.errors import Conflict, NotFound
from accounts.models import User
from bot.assistant import keeping
from bot.assistant.models import Picture
from finance.access import Access
from inbox import attachments
from inbox.models import Attachment, ChatMessage, Role

MOST = 200
ID_NAMES = ("image_id", "attachment_id", "image", "image_url")
PROMPT_NAMES = ("prompt", "description", "instruction", "instructions")

_IS_A_PICTURE = Q(media_type__startswith="image/")
_SENT_OR_MADE = _IS_A_PICTURE & (Q(message__role=Role.USER) | Q(picture__isnull=False))  # a chart is neither
_LINES_IN_MIND = 10
_TIME_IN_MIND = timedelta(hours=24)


class Made(NamedTuple):
    data: bytes
    media_type: str
    extension: str
    model: str


class InMind(NamedTuple):
    """A picture in a chat's last lines."""

    file_id: UUID
    was_just_discussed: bool  # the user sent it, and the last reply was a model's look at it
    is_the_subject: bool  # nothing has been recorded or offered since, so "it" means the picture


def make(access: Access, prompt: str, paint: Callable[[], Made], *, is_an_edit: bool) -> Picture:
    """One for each turn or request, however often that is tried. Call it outside any transaction."""
    user, key = access.user, access.actor.batch
    with _alone(key):
        if earlier := user.pictures.filter(request_key=key).first():
            return earlier
        if user.pictures.count() >= MOST:
            raise Conflict(_("You can keep at most 200 pictures. Delete some first."), reason="too_many_pictures")
        made = paint()
        name = f"tally-{access.today}-{key.hex[:6]}.{made.extension}"
        with transaction.atomic():
            keeping.lock(user)
            if earlier := user.pictures.filter(request_key=key).first():  # this try outlasted its lock
                return earlier
            file = attachments.store(user, made.data, name=name, media_type=made.media_type, is_kept=True)
            return user.pictures.create(
                file=file,
                prompt=prompt,
                model=made.model[:100],
                is_an_edit=is_an_edit,
                thread=access.actor.thread,
                request_key=key,
            )


def get(user: User, picture_id: UUID) -> Picture:
    if found := user.pictures.select_related("file").filter(pk=picture_id).first():
        return found
    raise NotFound(_("You have no such picture."), field="id", what="picture")


def delete(user: User, picture_id: UUID) -> None:
    """Also from the message that it went with."""
    get(user, picture_id).file.delete()


def to_edit(user: User, file_id: UUID | str | None, thread: str) -> Attachment:
    """The one named, or else the last that was sent or made in this thread. With no thread, in any."""
    files = user.attachments.filter(Q(_IS_A_PICTURE, pk=file_id) if file_id else _SENT_OR_MADE)
    if thread and not file_id:
        files = files.filter(Q(message__session=thread) | Q(picture__thread=thread))
    if found := files.order_by("created_at").last():
        return found
    raise NotFound(_("There is no such picture to edit. Send or make one first."), field="image_id", what="picture")


def in_mind(user: User, thread: str, now: datetime) -> InMind | None:
    """A receipt is left out. It is known by the buttons under the reply to it."""
    said = ChatMessage.objects.filter(session=thread, sent_at__range=(now - _TIME_IN_MIND, now))
    newest_first = list(said.reverse().only("role", "meta")[:_LINES_IN_MIND])
    file_of = dict(user.attachments.filter(_SENT_OR_MADE, message__in=newest_first).values_list("message", "pk"))
    for age, line in enumerate(newest_first):
        since = newest_first[:age]
        reply = since[-1].meta if since and line.role == Role.USER else {}
        if line.pk in file_of and not reply.get("buttons"):
            was_just_discussed = len(since) == 1 and bool(reply.get("outside"))
            is_the_subject = not any(each.meta.get("buttons") for each in since)
            return InMind(file_of[line.pk], was_just_discussed, is_the_subject)
    return None


@contextmanager
def _alone(key: UUID) -> Iterator[None]:
    """A repeat that comes while the first try is still painting waits for it. Losing this lock costs one picture."""
    name = f"painting:{key}"
    while not cache.add(name, True, settings.IMAGE_TIMEOUT_SECONDS):
        release_connection()
        time.sleep(0.1)
    try:
        yield
    finally:
        cache.delete(name)
