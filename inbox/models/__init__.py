from inbox.models.attachments import Attachment, AttachmentContent
from inbox.models.feedback import Feedback, Rating
from inbox.models.sessions import ChatMessage, ChatSession, Role, SessionStatus, Trace
from inbox.models.usage import ModelCall, Purpose

__all__ = [
    "Attachment",
    "AttachmentContent",
    "ChatMessage",
    "ChatSession",
    "Feedback",
    "ModelCall",
    "Purpose",
    "Rating",
    "Role",
    "SessionStatus",
    "Trace",
]
