"""Saving, asking for and deleting a contact."""

import re

from bot.language.candidates import Candidate
from bot.language.frames import Frame, listed_under, trimmed
from bot.language.message import Message
from bot.language.rules.keeping.common import dictated, is_kept
from bot.language.tokens import spelling

_EMAIL = re.compile(r"(?<![\w.+-])[\w.+-]+@[\w.-]+\w")
_NUMBER = re.compile(r"[+(]?[0-9][0-9 ()-]{3,30}[0-9]")
_POSSESSIVE = re.compile(r"['’]s\b")
_DIGITS_OF_A_PHONE = 9  # more than any entry has
_MOST_WORDS_OF_A_NAME = 6


def _save(message: Message, frame: Frame) -> Candidate | None:
    """Only an order to save one may lack a whole number: "el celular de Pedro es 150000" is a price."""
    text = " , ".join(frame.slots.values())
    email = _EMAIL.search(text)
    phone = _NUMBER.search(text := _EMAIL.sub(" ", text, count=1))
    name = _name(_NUMBER.sub(" ", text, count=1))
    is_whole = email or (phone and sum(map(str.isdecimal, phone[0])) >= _DIGITS_OF_A_PHONE)
    if not name or (frame.kind == "contact_if_whole" and not is_whole):
        return None
    return dictated("manage_contact", action="create", name=name, phone=phone and phone[0], email=email and email[0])


def _ask(message: Message, frame: Frame) -> Candidate | None:
    name = _name(frame.slots["name"])
    if not name or (frame.kind == "contact_if_kept" and not is_kept(message, "contacts", name)):
        return None
    return dictated("manage_contact", action="list", query=name)


def _delete(message: Message, frame: Frame) -> Candidate | None:
    name = _name(frame.slots["name"])
    return dictated("manage_contact", action="delete", name=name) if name and not message.amounts else None


def _name(text: str) -> str:
    """Without the words around it, as in "a Pedro con el número". Empty if it is no person's."""
    words = [word for word in map(trimmed, _POSSESSIVE.sub("", text).split()) if word]
    for edge in (0, -1):
        while words and listed_under("word", spelling(words[edge])) == "around_a_name":
            del words[edge]
    is_a_thing = any(listed_under("word", spelling(word)) == "has_a_number" for word in words)
    return "" if is_a_thing or len(words) > _MOST_WORDS_OF_A_NAME else " ".join(words)


READERS = {
    **dict.fromkeys(["save_contact", "contact_if_whole"], _save),
    **dict.fromkeys(["ask_contact", "contact_if_kept"], _ask),
    "delete_contact": _delete,
}
