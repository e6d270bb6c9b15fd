"""Making a list, and adding to it, showing it and taking from it."""

import re

from bot.language.candidates import Candidate
from bot.language.frames import Frame, listed_under
from bot.language.message import Message
from bot.language.rules.keeping.common import dictated, is_kept
from bot.language.tokens import spelling

_BETWEEN_FIELDS = re.compile(r",| (?:y|e|and) ")
_ACTIONS = {"show_list": "get", "add_to_list": "add_row", "take_from_list": "delete_row", "delete_list": "delete"}


def _create(message: Message, frame: Frame) -> Candidate | None:
    """ "Haz una lista de mis gastos" asks for the ledger."""
    name = _name(frame)
    if not name or _is_of_the_ledger(name):
        return None
    named = filter(None, map(str.strip, _BETWEEN_FIELDS.split(frame.slots.get("fields", ""))))
    fields = [{"name": each, "type": _type_of(each)} for each in named]
    if fields and fields[0]["type"] != "text":
        fields.insert(0, {"name": "nombre" if message.context.locale.startswith("es") else "name", "type": "text"})
    return dictated("manage_collection", action="create", name=name[0].upper() + name[1:], fields=fields or None)


def _use(message: Message, frame: Frame) -> Candidate | None:
    """A list that the user lacks may be one of the ledger's, such as their goals."""
    name, action = _name(frame), _ACTIONS[frame.kind]
    if not name:
        return None
    if _is_of_the_ledger(name):
        is_theirs = spelling(name) in map(spelling, message.context.kept("collections"))
    else:
        is_theirs = (action == "add_row" and not message.amounts) or is_kept(message, "collections", name)
    if not is_theirs:
        return None
    item = frame.slots.get("item")
    return dictated("manage_collection", action=action, name=name, item=item, needs_yes=action == "delete")


def _name(frame: Frame) -> str:
    first, _, rest = frame.slots["name"].partition(" ")
    return rest.strip() if listed_under("edge", spelling(first)) == "either" else frame.slots["name"]


def _is_of_the_ledger(name: str) -> bool:
    return any(listed_under("word", (word,)) == "ledger" for word in spelling(name))


def _type_of(field: str) -> str:
    return next(filter(None, (listed_under("field_type", (word,)) for word in spelling(field))), "text")


READERS = {"create_list": _create, **dict.fromkeys(_ACTIONS, _use)}
