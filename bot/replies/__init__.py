"""Tools return facts, and this package words them. The words themselves are in wording/."""

from bot.replies.questions import word_offer, word_question
from bot.replies.results import word_results
from bot.replies.voice import Voice

__all__ = ["Voice", "word_offer", "word_question", "word_results"]
