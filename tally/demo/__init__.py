"""Sample people, ledgers and conversations, so that a new site has something on every page."""

from tally.demo.filling import add, remove

__all__ = ["add", "remove"]
