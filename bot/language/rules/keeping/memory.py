"""What to remember, and what to forget."""

from dataclasses import replace

from bot.language.candidates import Candidate, Fit
from bot.language.frames import Frame, listed_under
from bot.language.message import Message
from bot.language.moments import find_spans, find_terms, locales_to_try
from bot.language.rules.keeping.common import dictated, has_words, is_kept
from bot.language.tokens import spelling


def _remember(message: Message, frame: Frame) -> Candidate | None:
    """In "remember I'm vegan" the fixed words go on into the fact, so its first word is checked here."""
    text = frame.slots["text"]
    if frame.kind == "remember_if_personal" and not _is_personal(text):
        return None
    is_asked = message.text.rstrip().endswith("?") and message.text.lstrip("¿").lower().startswith(("rem", "recuerd"))
    saving = dictated("save_memory", text=text, needs_yes=is_asked)
    # "Recuerda que tengo que pagar mañana" yields to a reminder, if it reads as one.
    is_a_duty = any(listed_under("word", spelling(text)[:length]) == "duty" for length in (1, 2, 3))
    is_timed = is_a_duty and any(
        find_spans(find_terms(text, each), each) for each in locales_to_try(message.context.locale)
    )
    return replace(saving, fit=Fit.ANSWERED) if is_timed else saving


def _forget(message: Message, frame: Frame) -> Candidate | None:
    """The same words drop a question or an entry: "olvida lo del uber"."""
    if frame.kind == "forget_all":
        return dictated("manage_memory", action="forget_all", needs_yes=True)
    text = frame.slots["text"]
    if frame.kind == "forget" or (frame.kind == "forget_if_personal" and _is_personal(text)):
        return dictated("manage_memory", action="forget", text=text)
    if message.context.pending or not is_kept(message, "memories", text):
        return None
    might_be_an_entry = bool(message.amounts) or any(has_words(each.description, text) for each in message.recent)
    return dictated("manage_memory", action="forget", text=text, needs_yes=might_be_an_entry)


def _is_personal(text: str) -> bool:
    return listed_under("word", spelling(text)[:1]) == "personal"


READERS = {
    **dict.fromkeys(["remember", "remember_if_personal"], _remember),
    **dict.fromkeys(["forget", "forget_all", "forget_if_personal", "forget_if_kept"], _forget),
}
