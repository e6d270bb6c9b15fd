"""The parts of Telegram's updates that Tally reads."""

from typing import Annotated, Any

from pydantic import AwareDatetime, BaseModel, Field

_Id = Annotated[int, Field(gt=-(2**63), lt=2**63)]


class Person(BaseModel):
    id: _Id
    is_bot: bool = False
    first_name: Any = ""
    language_code: str = ""


class Chat(BaseModel):
    id: _Id
    type: str

    @property
    def is_group(self) -> bool:
        return self.type in ("group", "supergroup")


class Media(BaseModel):
    file_id: str = Field(max_length=500)
    file_name: Any = None
    mime_type: str = ""
    file_size: _Id = 0
    width: int = 0
    height: int = 0


class Quoted(BaseModel):
    sender: Person | None = Field(None, alias="from")


class Posted(BaseModel, extra="allow"):
    message_id: _Id
    date: AwareDatetime
    edit_date: AwareDatetime | None = None
    chat: Chat
    sender: Person | None = Field(None, alias="from")
    # Not str, which would reject a broken character that the sender should be told about.
    text: Any = None
    caption: Any = None
    voice: Media | None = None
    audio: Media | None = None
    document: Media | None = None
    photo: list[Media] = []
    reply_to_message: Quoted | None = None
    reply_markup: dict[str, list[list[dict[str, Any]]]] = {}
    migrate_to_chat_id: _Id | None = None
    migrate_from_chat_id: _Id | None = None


class Press(BaseModel):
    id: str = Field(max_length=200)
    sender: Person = Field(alias="from")
    message: Posted | None = None
    data: str = Field("", max_length=64)


class Reaction(BaseModel):
    chat: Chat
    message_id: _Id
    date: AwareDatetime
    user: Person | None = None
    new_reaction: list[dict[str, Any]] = []


class Member(BaseModel):
    status: str
    is_member: bool = True

    @property
    def is_out(self) -> bool:
        return self.status in ("kicked", "left") or not self.is_member


class MemberChange(BaseModel):
    chat: Chat
    sender: Person = Field(alias="from")
    date: AwareDatetime
    old_chat_member: Member
    new_chat_member: Member


class Update(BaseModel):
    update_id: _Id
    message: Posted | None = None
    edited_message: Posted | None = None
    callback_query: Press | None = None
    message_reaction: Reaction | None = None
    my_chat_member: MemberChange | None = None
