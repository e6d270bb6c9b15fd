"""Wording and charts for the markets' tools, listed as in `bot.replies.assistant`."""
