from bot.models.chats import BlockedChat, GroupChat
from bot.models.learning import (
    EvaluationCase,
    Proposal,
    ProposalKind,
    ProposalStatus,
    Replay,
    ReplayStatus,
    VocabularyEdition,
    VocabularyEntry,
)
from bot.models.prompts import ModelExample, PromptVersion
from bot.models.queue import Conversation, InboundMessage, InboundStatus, OutboundMessage, OutboundStatus, ParkedMessage
from bot.models.tools import Confirmation, ToolRun

__all__ = [
    "BlockedChat",
    "Confirmation",
    "Conversation",
    "EvaluationCase",
    "GroupChat",
    "InboundMessage",
    "InboundStatus",
    "ModelExample",
    "OutboundMessage",
    "OutboundStatus",
    "ParkedMessage",
    "PromptVersion",
    "Proposal",
    "ProposalKind",
    "ProposalStatus",
    "Replay",
    "ReplayStatus",
    "ToolRun",
    "VocabularyEdition",
    "VocabularyEntry",
]
