"""Good manners around a request: "hola", "can you", "por favor"."""

from functools import cache

from bot.language.words.phrases import Phrasebook, definitions


@cache
def courtesies(language: str = "") -> Phrasebook[str]:
    """Of one language or of all, each with its place in a message: "opening", "closing" or "either"."""
    return Phrasebook({phrase: place for phrase, _, place in definitions("courtesies", language)})
