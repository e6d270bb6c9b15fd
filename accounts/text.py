"""People's text: what of it can be stored, and the form in which words are compared."""

import re
import unicodedata

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def is_storable(text: str) -> bool:
    """Whether it is free of NUL bytes and of halves of a surrogate pair, which no database or channel can hold."""
    return not _UNSTORABLE.search(text)


def make_storable(text: str) -> str:
    return _UNSTORABLE.sub("\ufffd", text)


def folded(text: str) -> str:
    """Without case or accents."""
    return "".join(each for each in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(each))
