from inbox.models.attachments import Attachment, AttachmentContent
from inbox.models.feedback import Feedback, Rating, Reason
from inbox.models.readings import ChatReading
from inbox.models.sessions import ChatMessage, ChatSession, Role, Sentiment, SessionStatus, Trace
from inbox.models.usage import ModelCall, Purpose

__all__ = [
    "Attachment",
    "AttachmentContent",
    "ChatMessage",
    "ChatReading",
    "ChatSession",
    "Feedback",
    "ModelCall",
    "Purpose",
    "Rating",
    "Reason",
    "Role",
    "Sentiment",
    "SessionStatus",
    "Trace",
]
