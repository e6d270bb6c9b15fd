"""Telegram's updates in, Tally's messages out."""

import logging
from datetime import datetime
from typing import Annotated, Any

from django.utils import timezone
from pydantic import AwareDatetime, BaseModel, Field, ValidationError

from accounts.errors import Invalid
from accounts.text import make_storable
from bot.channels.telegram import api
from bot.messages import Kind, Message

NAME = "telegram"

logger = logging.getLogger(__name__)

_Id = Annotated[int, Field(gt=-(2**63), lt=2**63)]
# Things that a person sent on purpose, and so deserve an answer. The rest are service messages.
_MEDIA = {"animation", "audio", "contact", "dice", "document", "location", "photo", "poll"}
_MEDIA |= {"sticker", "story", "venue", "video", "video_note", "voice"}


class _Person(BaseModel):
    id: _Id
    is_bot: bool = False
    language_code: str = ""


class _Chat(BaseModel):
    id: _Id
    type: str


class _Posted(BaseModel, extra="allow"):
    message_id: _Id
    date: AwareDatetime
    edit_date: AwareDatetime | None = None
    chat: _Chat
    sender: _Person | None = Field(None, alias="from")
    text: Any = None  # not str, which would reject a broken character that the sender should be told about
    reply_markup: dict[str, list[list[dict[str, Any]]]] = {}


class _Press(BaseModel):
    id: str = Field(max_length=200)
    sender: _Person = Field(alias="from")
    message: _Posted | None = None
    data: str = Field("", max_length=64)


class _Update(BaseModel):
    update_id: _Id
    message: _Posted | None = None
    edited_message: _Posted | None = None
    callback_query: _Press | None = None


def read_update(payload: dict[str, Any]) -> Message | None:
    """The message in an update. None for any other update, since one that is refused would block its chat."""
    if type(payload.get("update_id")) is not int:
        raise Invalid("An update needs a whole number as its update_id.", field="update_id")
    try:
        update = _Update.model_validate(payload)
    except ValidationError as error:
        logger.warning("Ignored a Telegram update with an unexpected %s", ".".join(map(str, error.errors()[0]["loc"])))
        return None
    if update.callback_query:
        return _read_press(update, update.callback_query)
    posted = update.message or update.edited_message
    return _read_posted(update, posted) if posted else None


def _read_posted(update: _Update, posted: _Posted) -> Message | None:
    if posted.chat.type != "private" or not posted.sender or posted.sender.is_bot:
        return None
    # Message ids start again with each bot.
    fields: dict[str, Any] = {"ref": f"{api.bot_id()}:{posted.message_id}"}
    details = {}
    if isinstance(posted.text, str):
        fields |= {"kind": Kind.TEXT if update.message else Kind.EDIT, "text": posted.text}
        details = {} if update.message else {"written_at": posted.date.isoformat()}
    elif update.message and _MEDIA & set(posted.model_extra or ()):
        fields |= {"kind": Kind.UNSUPPORTED}
    else:
        return None
    return _message(update, posted.chat.id, posted.sender, posted.edit_date or posted.date, details, **fields)


def _read_press(update: _Update, press: _Press) -> Message | None:
    if press.message and press.message.chat.type != "private":
        return None
    keyboard = press.message.reply_markup.get("inline_keyboard", []) if press.message else []
    labels = (str(key.get("text", "")) for row in keyboard for key in row if key.get("callback_data") == press.data)
    details = {"callback_id": make_storable(press.id)}
    fields = {"kind": Kind.BUTTON, "button": press.data, "text": next(labels, press.data)}
    # A press has no time of its own. The answer goes to whoever pressed, whatever chat the update names.
    return _message(update, press.sender.id, press.sender, timezone.now(), details, **fields)


def _message(
    update: _Update, chat: int, sender: _Person, sent_at: datetime, details: dict[str, str], **fields: Any
) -> Message:
    return Message(
        channel=NAME,
        delivery_id=f"{api.bot_id()}:{update.update_id}",
        chat=str(chat),
        sender=str(sender.id),
        sent_at=sent_at,
        details={"language": make_storable(sender.language_code[:20]), **details},
        **fields,
    )
