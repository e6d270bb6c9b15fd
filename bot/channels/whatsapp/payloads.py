"""A reply as one of WhatsApp's messages. Each message is billed, so none is spent on buttons alone."""

from collections.abc import Sequence
from typing import Any

from bot.channels.base import File, Parcel
from bot.messages import Button

MAX_INTERACTIVE_BODY = 1024
MAX_ROWS = 10

_MAX_BUTTONS = 3
_MAX_BUTTON_TITLE = 20
_MAX_ROW_TITLE = 24
_MAX_ROW_DESCRIPTION = 72
_MAX_PARAMETER = 800  # the template's own words share its 1,024
_IMAGE_TYPES = ("image/jpeg", "image/png")
_MAX_IMAGE_BYTES = 5 * 1000 * 1000


def uploadable(file: File) -> File:
    """Meta lists neither CSV nor JSON, and takes both as plain text."""
    is_text = file.media_type.startswith("text/") or file.media_type.endswith(("json", "xml"))
    return file._replace(media_type="text/plain") if is_text else file


def content(parcel: Parcel, media_id: str = "") -> dict[str, Any]:
    text = parcel.reply.text
    buttons = list({button.data: button for button in parcel.reply.buttons}.values())
    # Past the limit the buttons are only shortcuts: a question was cut to fit beside its answers.
    has_buttons = bool(buttons) and 0 < len(text) <= MAX_INTERACTIVE_BODY
    if parcel.file:
        kind, media = _media(parcel.file, media_id)
        if has_buttons:  # a list can carry no file
            return _typed("interactive", _buttons(text, buttons) | {"header": _typed(kind, media)})
        return _typed(kind, media | ({"caption": text} if text else {}))
    if not has_buttons:
        return _typed("text", {"body": text, "preview_url": False})
    labels = {button.label for button in buttons if len(button.label) <= _MAX_BUTTON_TITLE}
    fits_in_buttons = len(labels) == len(buttons) <= _MAX_BUTTONS
    return _typed(
        "interactive", _buttons(text, buttons) if fits_in_buttons else _list(text, buttons, parcel.menu_label)
    )


def template(name: str, language: str, text: str) -> tuple[dict[str, Any], bool]:
    """The text as the template's one parameter, which may hold no line break, and whether all of it fits."""
    flat = " · ".join(" ".join(line.lstrip("• ").split()) for line in text.splitlines() if line.strip("• \t"))
    body = {"type": "body", "parameters": [{"type": "text", "text": _cut(flat, _MAX_PARAMETER) or "…"}]}
    payload = _typed("template", {"name": name, "language": {"code": language}, "components": [body]})
    return payload, len(flat) <= _MAX_PARAMETER


def _media(file: File, media_id: str) -> tuple[str, dict[str, str]]:
    if file.media_type in _IMAGE_TYPES and len(file.content) <= _MAX_IMAGE_BYTES:
        return "image", {"id": media_id}
    return "document", {"id": media_id, "filename": file.name}


def _buttons(text: str, buttons: Sequence[Button]) -> dict[str, Any]:
    by_title = {_cut(button.label, _MAX_BUTTON_TITLE): button.data for button in buttons[:_MAX_BUTTONS]}
    replies = [_typed("reply", {"id": data, "title": title}) for title, data in by_title.items()]
    return {"type": "button", "body": {"text": text}, "action": {"buttons": replies}}


def _list(text: str, buttons: Sequence[Button], menu_label: str) -> dict[str, Any]:
    label = _cut(menu_label, _MAX_BUTTON_TITLE)
    action = {"button": label, "sections": [{"title": label, "rows": [_row(each) for each in buttons]}]}
    return {"type": "list", "body": {"text": text}, "action": action}


def _row(button: Button) -> dict[str, str]:
    row = {"id": button.data, "title": _cut(button.label, _MAX_ROW_TITLE)}
    return row if row["title"] == button.label else row | {"description": _cut(button.label, _MAX_ROW_DESCRIPTION)}


def _typed(kind: str, body: dict[str, Any]) -> dict[str, Any]:
    return {"type": kind, kind: body}


def _cut(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[: limit - 1]}…"
