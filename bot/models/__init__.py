from bot.models.chats import BlockedChat, GroupChat, WebChat
from bot.models.learning import (
    EvaluationCase,
    Proposal,
    ProposalKind,
    ProposalStatus,
    Replay,
    ReplayStatus,
    TrialMessage,
    VocabularyEdition,
    VocabularyEntry,
)
from bot.models.llm import ChatModel, ModelPrice, ModelProvider, ModelSettings, ProviderKind, ThinkingLevel
from bot.models.nudges import Nudge, NudgeKind
from bot.models.prompts import ModelExample, PromptVersion
from bot.models.queue import Conversation, InboundMessage, InboundStatus, OutboundMessage, OutboundStatus, ParkedMessage
from bot.models.tools import Confirmation, ToolRun

__all__ = [
    "BlockedChat",
    "ChatModel",
    "Confirmation",
    "Conversation",
    "EvaluationCase",
    "GroupChat",
    "InboundMessage",
    "InboundStatus",
    "ModelExample",
    "ModelPrice",
    "ModelProvider",
    "ModelSettings",
    "Nudge",
    "NudgeKind",
    "OutboundMessage",
    "OutboundStatus",
    "ParkedMessage",
    "PromptVersion",
    "Proposal",
    "ProposalKind",
    "ProposalStatus",
    "ProviderKind",
    "Replay",
    "ReplayStatus",
    "ThinkingLevel",
    "ToolRun",
    "TrialMessage",
    "VocabularyEdition",
    "VocabularyEntry",
    "WebChat",
]
