"""Sessions and messages as one member of staff may see them. Pages and JSON both come from these."""

from datetime import datetime
from typing import Any, Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from inbox.models import ChatMessage, ChatSession, Feedback, Trace
from inbox.signs import as_tags
from inbox.staff import Viewer

_PREVIEW = 140  # shorter than what is stored, whose end may be half of a phone number


class Shape(BaseModel):
    model_config = ConfigDict(defer_build=True)

    def data(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


class SessionShape(Shape):
    session_id: str
    channel: str
    user_id: int | None
    user_name: str
    user_identifier: str
    status: str
    tags: list[str] = Field(description="Those that staff gave it, then the automatic ones.")
    trouble: list[str] = Field(description="The automatic tags that came since it was last reviewed, gravest first.")
    sentiment: str
    topic: str
    quality: int = Field(description="Of 100 turns, how many showed no trouble and were not rated bad.")
    turns: int
    last_said: str
    admin_notes: str
    reviewed_through: int | None = Field(description="The id of the last message reviewed.")
    claimed_by: str | None
    created_at: datetime
    last_message_at: datetime
    updated_at: datetime

    @classmethod
    def of(cls, session: ChatSession, viewer: Viewer, **more: Any) -> Self:
        return cls(
            **_columns(session, "channel user_id status sentiment topic quality turns"),
            **_columns(session, "created_at last_message_at updated_at"),
            session_id=viewer.id_of(session),
            user_name=viewer.sees(session.user.full_name) if session.user else "",
            user_identifier=viewer.identifier_of(session),
            tags=viewer.sees(session.all_tags),
            trouble=as_tags(session.trouble),
            last_said=viewer.sees(session.last_said)[:_PREVIEW],
            admin_notes=viewer.sees(session.admin_notes),
            reviewed_through=session.reviewed_through or None,
            claimed_by=viewer.name_of(session.claimed_by) if session.is_claimed else None,
            **more,
        )


class TraceShape(Shape):
    correlation_id: UUID
    reading: dict[str, Any]
    results: list[dict[str, Any]]
    timings: dict[str, Any]
    latency_ms: int
    llm_calls: int
    input_tokens: int
    output_tokens: int
    prompt_version: int | None
    error: str
    tags: list[str]

    @classmethod
    def of(cls, trace: Trace, viewer: Viewer) -> Self:
        # The parser's explanation holds the message in pieces, in which a phone number cannot be recognised.
        reading = {name: value for name, value in trace.reading.items() if viewer.is_admin or name != "explanation"}
        return cls(
            **_columns(trace, "correlation_id timings latency_ms llm_calls input_tokens output_tokens prompt_version"),
            reading=viewer.sees_in(trace.session_id, reading),
            results=viewer.sees_in(trace.session_id, trace.results),
            error=viewer.sees_in(trace.session_id, trace.error),
            tags=as_tags(trace.signs),
        )


class FeedbackShape(Shape):
    id: int
    message_id: int
    author_id: int | None
    author: str
    by_staff: bool
    rating: str
    reason: str
    note: str
    better_reply: str
    right_calls: list[dict[str, Any]] | None
    created_at: datetime

    @classmethod
    def of(cls, feedback: Feedback, viewer: Viewer, **more: Any) -> Self:
        return cls(
            **_columns(feedback, "id message_id author_id by_staff rating reason created_at"),
            **viewer.sees_in(feedback.message.session_id, _columns(feedback, "note better_reply right_calls")),
            author=viewer.name_of(feedback.author),
            **more,
        )


class MessageShape(Shape):
    id: int
    session_id: str
    channel: str
    user_id: int | None
    role: str
    content: str
    meta: dict[str, Any]
    sent_at: datetime
    created_at: datetime
    trace: TraceShape | None
    feedback: list[FeedbackShape]

    @classmethod
    def of(cls, message: ChatMessage, viewer: Viewer) -> Self:
        # WhatsApp's id for a message is the sender's number, encoded.
        meta = {name: value for name, value in message.meta.items() if viewer.is_admin or name != "ref"}
        return cls(
            **_columns(message, "id role sent_at created_at"),
            **_columns(message.session, "channel user_id"),
            session_id=viewer.id_of(message.session),
            content=viewer.sees_in(message.session_id, message.content),
            meta=viewer.sees_in(message.session_id, meta),
            trace=TraceShape.of(message.trace, viewer) if message.trace else None,
            feedback=[FeedbackShape.of(each, viewer) for each in message.feedback.all()],
        )


def _columns(row: object, names: str) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names.split()}
