"""What passes between a channel and the pipeline."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple
from uuid import UUID

MAX_LENGTH = 4096
WEB = "web"
SCHEDULE = "schedule"  # the channel on which no person writes

_MEMBER_MARK = "~"


class Kind(StrEnum):
    TEXT = "text"
    EDIT = "edit"
    BUTTON = "button"
    FILE = "file"  # its text is the caption, and details["file"] has the id, name, media_type and size that it claims
    REACTION = "reaction"  # its text is the emoji, and details["to"] names the message that got it
    UNSUPPORTED = "unsupported"  # a sticker, a video, a location
    REFUSED = "refused"  # bad input from a channel that cannot be refused with a status code
    DUE = "due"  # not from a person: the time has come for a recurring entry, a job or the pulse


@dataclass(frozen=True)
class Message:
    """What a channel delivers. `details` holds whatever of these applies, and anything that its own replies need:

    - `name` and `language`: the sender's.
    - `file` and `to`: as `Kind` says. An edit has `written_at`, the first version's time.
    - `forwarded`: someone else wrote it.
    - In a group, `overheard`: it did not call on Tally. `only_quotes_us`: it did only by answering one of its replies.
      `not_theirs`: the button was for another member.
    """

    channel: str
    delivery_id: str  # the same on every redelivery
    chat: str
    sender: str
    sent_at: datetime
    kind: Kind = Kind.TEXT
    text: str = ""  # for a button, its label
    button: str = ""
    ref: str = ""  # names the message within its chat; an edit repeats it
    user_id: int | None = None  # set by a channel that has signed the sender in
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def conversation_id(self) -> str:
        return conversation_id(self.channel, self.chat)


class Due(NamedTuple):
    """What fell due, as the details of its message hold it: a job's run, the pulse, or a recurring entry."""

    run_id: int | None = None
    name: str = ""  # the job's
    pulse: bool = False
    recurring_id: int | None = None
    due_on: str = ""  # the recurring entry's day
    in_its_own_chat: bool = False  # which nobody watches, so the reply is repeated where the user is
    after_outside: bool = False  # a model wrote the job after reading text from elsewhere
    muted: bool = False  # it came back from an archive, and another site may have sent its reply

    def message(self, delivery_id: str, user_id: int, now: datetime, text: str = "") -> Message:
        details = {name: value for name, value in self._asdict().items() if value}
        return Message(SCHEDULE, delivery_id, "", "", now, Kind.DUE, text, user_id=user_id, details=details)


def conversation_id(channel: str, chat: str) -> str:
    return f"{channel}:{chat}"


def web_chat(user_id: int, chat_id: str) -> str:
    """One of a user's chats on the web, other than their main one."""
    return f"{user_id}-{chat_id}"


class ChatParts(NamedTuple):
    place: str
    member: str  # empty in a private chat


def member_chat(group: str, member: str) -> str:
    """Each person in a group has a chat of their own there, and so their own question, history and undo."""
    return f"{group}{_MEMBER_MARK}{member}"


def split_chat(chat: str) -> ChatParts:
    place, _, member = chat.partition(_MEMBER_MARK)
    return ChatParts(place, member)


def is_group(conversation_id: str) -> bool:
    return _MEMBER_MARK in conversation_id


@dataclass(frozen=True)
class Button:
    label: str
    data: str  # at most 64 bytes, which is Telegram's limit


@dataclass(frozen=True)
class Reply:
    text: str
    buttons: tuple[Button, ...] = ()
    awaiting_input: bool = False
    attachment_id: UUID | None = None  # a picture or a document, of which the text is the caption
    is_private: bool = False  # it may quote other people's messages, so no transcript has it


class Action(StrEnum):
    """What a button does. Its data is the action and its arguments, joined by colons."""

    UNDO = "undo"  # batch
    CHOOSE_CATEGORY = "categories"  # entry
    SET_CATEGORY = "file"  # entry, category
    YES = "yes"  # question
    NO = "no"  # question
    PAID = "paid"  # recurring entry, date
    SKIP = "skip"  # recurring entry, date
    CLARIFY = "clarify"  # question, answer
    IMPORT = "import"  # import
    DISCARD = "discard"  # import
    UNDO_IMPORT = "unimport"  # import
    SUBSCRIBE = "subscribe"  # import, position
    UNLINK = "unlink"
    MOVE = "move"  # link code, user
    STAY = "stay"  # link code, user
    MORE = "more"  # the reply whose buttons did not all fit

    def button(self, label: str, *arguments: object) -> Button:
        return Button(label, ":".join([self, *map(str, arguments)]))
