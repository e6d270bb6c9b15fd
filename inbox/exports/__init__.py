"""Conversations and feedback as files: records for people, and training files for models."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet

from inbox.exports import records, training
from inbox.exports.chats import chats_of
from inbox.exports.training import GROUP_PREFIX, NEVER_TRAINED_ON, Setting, trainable
from inbox.models import ChatSession

__all__ = ["FORMATS", "GROUP_PREFIX", "NEVER_TRAINED_ON", "Setting", "export", "sessions_in"]


@dataclass(frozen=True)
class Format:
    label: str
    file_name: str
    media_type: str = "application/jsonl"
    is_for_training: bool = True


FORMATS = {
    "json": Format("JSON: chats with their traces and feedback", "chats.json", "application/json", False),
    "csv": Format("CSV: a row for each message", "chats.csv", "text/csv", False),
    "sft": Format("SFT: good and corrected answers", "sft.jsonl"),
    "dpo": Format("DPO: each correction beside what it corrected", "dpo.jsonl"),
    "kto": Format("KTO: every rated answer, with its label", "kto.jsonl"),
}


def sessions_in(format: str, sessions: QuerySet[ChatSession]) -> QuerySet[ChatSession]:
    """Those of the sessions that a file of this format draws on."""
    return trainable(sessions) if FORMATS[format].is_for_training else sessions


def export(
    sessions: QuerySet[ChatSession], format: str, *, redacted: bool = True, setting: Setting | None = None
) -> Iterator[str]:
    """The file's text, in pieces. Only a few sessions are in memory at a time."""
    chats = chats_of(sessions_in(format, sessions), redacted=redacted)
    if FORMATS[format].is_for_training:
        return training.lines(chats, format, setting or Setting())
    return records.as_json(chats) if format == "json" else records.as_csv(chats)
