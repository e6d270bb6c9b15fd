"""Reading, sending and permitting on the user's own WhatsApp. The tools that write ask for their own yes."""

from bot.language.candidates import Candidate
from bot.language.frames import Frame
from bot.language.message import Message
from bot.language.rules.keeping.common import dictated, is_kept

_PERMISSIONS = {
    f"whatsapp_{verb}_{kind}": {kind: verb == "allow"}
    for verb in ("allow", "deny")
    for kind in ("read", "send", "auto_reply")
}
_ARTICLES = ("el", "la", "mi", "my")


def _send(message: Message, frame: Frame) -> Candidate:
    """A slot sheds its marks and a closing "thanks", which belong to a message."""
    text = frame.slots["text"]
    before, _, after = message.text.rpartition(text)
    if not before.endswith(('"', "“", "«")):
        text = f"{before[len(before.rstrip('¿¡')) :]}{text}{after}".strip()
    return dictated("whatsapp_send_message", contact=_contact(frame), text=text)


def _read(message: Message, frame: Frame) -> Candidate | None:
    contact = _contact(frame) if frame.slots else None
    if frame.kind == "whatsapp_read_if_kept" and not (contact and is_kept(message, "contacts", contact)):
        return None
    return dictated("whatsapp_read_messages", contact=contact)


def _list(message: Message, frame: Frame) -> Candidate:
    return dictated("whatsapp_list_permissions")


def _permit(message: Message, frame: Frame) -> Candidate:
    return dictated("whatsapp_manage_permission", contact=_contact(frame), **_PERMISSIONS[frame.kind])


def _contact(frame: Frame) -> str:
    first, _, rest = frame.slots["contact"].partition(" ")
    return rest if rest and first.lower() in _ARTICLES else frame.slots["contact"]


READERS = {
    "whatsapp_send": _send,
    "whatsapp_permissions": _list,
    **dict.fromkeys(["whatsapp_read", "whatsapp_read_if_kept"], _read),
    **dict.fromkeys(_PERMISSIONS, _permit),
}
