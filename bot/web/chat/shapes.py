"""A turn's answer and a transcript's line, as every route of the chat gives them."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from typing import Any

from pydantic import BaseModel

from bot.channels import web
from bot.messages import Button
from bot.pipeline.converse import Answer
from bot.pipeline.privacy import withholding
from inbox.models import Attachment, ChatMessage


class ChatFile(BaseModel):
    url: str
    name: str
    media_type: str


class ChatCitation(BaseModel):
    title: str
    url: str


class ChatAnswer(BaseModel):
    reply: str
    buttons: list[Button]
    awaiting_input: bool
    tools: list[str]
    llm_calls: int
    session_id: str
    attachments: list[ChatFile]
    citations: list[ChatCitation]


class ChatLine(BaseModel):
    id: int
    chat_id: str
    role: str
    content: str
    buttons: list[Button]
    message_id: str | None
    sent_at: datetime
    attachments: list[ChatFile]
    citations: list[ChatCitation]
    by_staff: bool
    rating: str | None


def answer_body(answer: Answer) -> dict[str, Any]:
    return {
        "reply": answer.reply.text,
        "buttons": [asdict(button) for button in answer.reply.buttons],
        "awaiting_input": answer.reply.awaiting_input,
        "tools": answer.tools,
        "llm_calls": answer.llm_calls,
        "session_id": answer.session_id,
        "attachments": _files(Attachment.objects.filter(pk=sent)) if (sent := answer.reply.attachment_id) else [],
        "citations": _citations(answer),
    }


def _citations(answer: Answer) -> list[dict[str, str]]:
    """From the transcript, so that a repeat gives none for a message that has been deleted."""
    if "web_search" not in answer.tools:
        return []
    lines = ChatMessage.objects.filter(session=answer.session_id, trace__correlation_id=answer.correlation_id)
    return [each for meta in lines.values_list("meta", flat=True) for each in meta.get("citations", [])]


def line_body(line: ChatMessage) -> dict[str, Any]:
    shown = line.meta.get("file")  # on the copy of a job's reply
    return {
        "id": line.pk,
        "chat_id": web.chat_id_of(line.session_id),
        "role": line.role,
        "content": withholding.for_its_reader(line),
        "buttons": line.meta.get("buttons", []),
        "message_id": line.meta.get("ref"),
        "sent_at": line.sent_at,
        "attachments": _files(Attachment.objects.filter(pk=shown) if shown else line.attachments.all()),
        "citations": line.meta.get("citations", []),
        "by_staff": bool(line.meta.get("by_staff")),
    }


def _files(files: Iterable[Attachment]) -> list[dict[str, str]]:
    return [{"url": f"/chat/files/{each.pk}", "name": each.name, "media_type": each.media_type} for each in files]
