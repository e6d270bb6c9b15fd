"""The tools that draw a picture, or change one."""

import re
from functools import partial
from typing import Annotated, Literal
from uuid import UUID

from django.conf import settings
from django.utils.translation import gettext as _
from pydantic import BeforeValidator

from accounts.errors import Invalid, Unavailable
from bot.assistant import pictures
from bot.assistant.fields import also_named
from bot.assistant.models import Picture
from bot.assistant.pictures import ID_NAMES, PROMPT_NAMES
from bot.llm import endpoints, painting
from bot.llm.consultation import CapReached, NoModel
from bot.media import Unreadable
from bot.media.pictures import reduced_png
from bot.models import InboundMessage, InboundStatus
from bot.tools.registry import Data, ToolContext, tool
from bot.tools.traits import Limits
from finance.fields import Arguments
from inbox import attachments
from inbox.models import Attachment

PAINTING_TOOLS = ("generate_image", "edit_image")


def _id_in(value: object) -> object:
    """A file's address names it too. It is never fetched."""
    return re.sub(r"^.*/chat/files/", "", value) if isinstance(value, str) else value


class NewImage(Arguments):
    prompt: Annotated[str, also_named(*PROMPT_NAMES, min_length=1, max_length=4000)]
    size: Literal["auto", "1024x1024", "1536x1024", "1024x1536"] | None = None


class ImageEdit(NewImage):
    image_id: Annotated[
        UUID | None, BeforeValidator(_id_in), also_named(*ID_NAMES, description="Default: the last one.")
    ] = None


_paints = partial(tool, category="assistant", limits=Limits(10, 60, 100), writes=True, sends_out=True)


@_paints(is_set_up=lambda: bool(endpoints.painters()))
def generate_image(context: ToolContext, given: NewImage) -> Data:
    """Draw a new picture from a description, which a chat attaches to the reply. One for each message."""
    paint = partial(_paint, context, painting.Order(given.prompt, given.size))
    return image_data(pictures.make(context, given.prompt, paint, is_an_edit=False))


@_paints(is_set_up=lambda: bool(endpoints.painters(editing=True)))
def edit_image(context: ToolContext, given: ImageEdit) -> Data:
    """Make a changed copy of the last picture that was sent or drawn in this chat. The prompt says what to change."""

    def paint() -> pictures.Made:
        original = pictures.to_edit(context.user, given.image_id or _sent_just_now(context), context.actor.thread)
        return _paint(context, painting.Order(given.prompt, given.size, _uploadable(original)))

    return image_data(pictures.make(context, given.prompt, paint, is_an_edit=True))


def image_data(picture: Picture) -> Data:
    return {
        "image_id": picture.pk,
        "url": f"{settings.SITE_URL}/chat/files/{picture.pk}",
        "media_type": picture.file.media_type,
        "prompt": picture.prompt,
        "model": picture.model,
        "is_an_edit": picture.is_an_edit,
        "created_at": picture.created_at,
    }


def _paint(context: ToolContext, order: painting.Order) -> pictures.Made:
    try:
        made = painting.paint(context.user, context.actor.batch, order)
    except painting.Declined:
        message = _("The image provider's rules do not allow this picture.")
        raise Invalid(message, field="prompt", reason="picture_declined") from None
    except CapReached:
        raise Unavailable(_("The spending cap for models has been reached."), reason="model_cap") from None
    except NoModel:
        raise Unavailable(_("No image model gave a picture. Try again shortly."), reason="no_painter") from None
    return pictures.Made(made.data, made.file_type.media_type, made.file_type.extension, made.model)


def _sent_just_now(context: ToolContext) -> str | None:
    """The picture of the message that is being answered is in no transcript yet."""
    actor = context.actor
    waiting = InboundMessage.objects.filter(conversation=actor.thread).exclude(status=InboundStatus.DONE)
    message = waiting.filter(correlation_id=actor.batch).first()
    return message.details.get("attachment") if message and "heard" not in message.details else None


def _uploadable(original: Attachment) -> bytes:
    """A photo is drawn afresh, so that it says nothing of where it was taken."""
    data = attachments.read(original.pk)
    try:
        return data if hasattr(original, "picture") else reduced_png(data)
    except Unreadable:
        raise Invalid(_("That picture cannot be opened."), field="image_id", reason="bad_picture") from None
