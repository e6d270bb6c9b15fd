"""Text that no database or channel can hold is refused at the door."""

import re

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def is_storable(text: str) -> bool:
    """Whether the text is free of NUL bytes and of halves of a surrogate pair."""
    return not _UNSTORABLE.search(text)


def make_storable(text: str) -> str:
    return _UNSTORABLE.sub("\ufffd", text)
