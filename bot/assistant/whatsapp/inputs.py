"""What the tools and the REST routes take. Callers name a contact and a permission in many ways."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, StringConstraints, model_validator
from pydantic.json_schema import SkipJsonSchema

from bot.assistant.fields import also_named
from bot.assistant.whatsapp import chat_ids
from finance.fields import Arguments, Name

KINDS = ("read", "send", "auto_reply")
LONGEST_MESSAGE = 3_000  # so that an offer which shows all of it fits in one chat message
LONGEST_INSTRUCTION = 500

_NAMES_OF_A_CONTACT = ("contact_id", "phone", "phone_number", "number", "chat_id", "to", "recipient", "contact_name")
_GRANTING = ("grant", "allow", "enable", "set", "update")
_DENYING = ("revoke", "deny", "disable", "remove", "delete")
_NAMES_OF_THE_ANSWER = ("allowed", "allow", "enabled", "granted", "value")

_Who = Annotated[str, StringConstraints(min_length=1, max_length=100), Field(coerce_numbers_to_str=True)]
_Text = Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_MESSAGE)]
_Short = Annotated[str, StringConstraints(max_length=LONGEST_INSTRUCTION)]


class AnyContact(Arguments):
    contact: _Who | None = Field(None, description="Name, phone or id.")
    name: SkipJsonSchema[Name | None] = None  # for a number that is no contact's yet

    @model_validator(mode="before")
    @classmethod
    def _with_one_name_for_the_contact(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        given = dict(given)
        stated = [each for key in ("contact", *_NAMES_OF_A_CONTACT) if (each := given.pop(key, None)) is not None]
        if len(stated) > 1:
            raise ValueError("Name the contact in one way only")
        if (who := next(iter(stated), given.get("name"))) is not None:
            given["contact"] = (isinstance(who, str) and chat_ids.phone_in(who)) or who
        return given


class Reading(AnyContact):
    limit: int = Field(10, ge=1, le=50)
    days: int = Field(30, ge=1, le=90, description="How far back.")


class Sending(AnyContact):
    contact: _Who = Field(description="Name, phone or id.")
    text: Annotated[_Text, also_named("text", "message", "body", "content")]


class PermissionPatch(Arguments):
    read: Annotated[bool | None, also_named("read", "can_read", "allow_read")] = None
    send: Annotated[bool | None, also_named("send", "can_send", "allow_send")] = None
    auto_reply: Annotated[
        bool | None, also_named("auto_reply", "can_auto_reply", "allow_auto_reply", "autoreply", "can_reply")
    ] = None
    instruction: Annotated[
        _Short | None,
        also_named("instruction", "instructions", "auto_reply_instruction", description="How to auto-reply."),
    ] = None
    reply_text: Annotated[
        _Short | None, also_named("reply_text", "auto_reply_text", description="A fixed auto-reply.")
    ] = None


class PermissionChange(PermissionPatch, AnyContact):
    contact: _Who = Field(description="Name, phone or id.")

    @model_validator(mode="before")
    @classmethod
    def _with_a_flag_for_each(cls, given: Any) -> Any:
        """Also takes `{"action": "grant", "permission": "read"}`, and `{"permissions": {"read": true}}`."""
        if not isinstance(given, Mapping):
            return given
        given = dict(given)
        action, named = given.pop("action", None), given.pop("permission", None) or given.pop("permissions", None)
        if action not in (None, *_GRANTING, *_DENYING):
            raise ValueError("The action is grant or revoke")
        answers = [given.pop(key) for key in _NAMES_OF_THE_ANSWER if key in given]
        flags = {key: each for key, each in given.items() if isinstance(each, bool)}
        if isinstance(named, Mapping):
            return {**given, **named}
        if action in _DENYING and flags:  # "revoke read: true" must never grant it
            return given | {key: False if is_named else None for key, is_named in flags.items()}
        if action in _DENYING:
            return given | dict.fromkeys(_kinds("all" if named is None or named == "" else named), False)
        return given | dict.fromkeys(_kinds(named or []), next(iter(answers), True))


def _kinds(named: object) -> list[str]:
    """One name or a list of them."""
    names = named if isinstance(named, list) else [named]
    return list(KINDS) if names == ["all"] else [str(name).replace("-", "_") for name in names]
