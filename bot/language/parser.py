"""The package's entry points."""

from collections.abc import Sequence
from dataclasses import replace

from bot.language.candidates import Candidate, Fit, unknown
from bot.language.choosing.parts import find_parts
from bot.language.choosing.ranking import choose, rank
from bot.language.finding.categories import Categoriser
from bot.language.finding.words import find_words
from bot.language.frames import find_frames
from bot.language.message import Message
from bot.language.moments.reminders import Request
from bot.language.rules import RULES
from bot.language.rules.correcting import correction_call
from bot.language.rules.dictating import is_about_a_picture
from bot.language.rules.patches import read_patch
from bot.language.rules.recording import record
from bot.language.tokens import clean, folded
from bot.language.types import Context, KnownCategory, Reading, RecentEntry, Term
from bot.language.words.cues import Cue
from bot.language.words.lexicon import lexicon_with

_STANDS_ALONE = (Fit.ASKED, Fit.ASKED_ABOUT, Fit.STATED, Fit.BOOKKEEPING)


def parse(text: str, context: Context) -> Reading:
    """What a message means. Any text has a reading, if only `unknown`."""
    message = Message.read(text, context)
    candidates = _propose(message)
    if in_parts := _read_in_parts(message):
        candidates["in_parts"] = in_parts
    if "set_reminder" in candidates and (both := _read_before_a_reminder(message)):
        candidates = {"before_a_reminder": both}
    return choose(message, candidates)


def parse_correction(text: str, context: Context, entry: RecentEntry) -> Reading | None:
    """Read the text as a correction of this entry, whether or not it is worded as one."""
    message = Message.read(text, context)
    if message.is_question or message.row.has(Cue.CANCEL, Cue.DELETE, Cue.UNDO):
        return None
    patch = read_patch(message, message.row, entry)
    return choose(message, {"rewrite": Candidate(correction_call(patch, entry), Fit.AMENDED)}) if patch else None


def asks_about_a_picture(caption: str, context: Context) -> bool:
    """Whether a caption asks for something other than recording a receipt."""
    return is_about_a_picture(Message.read(caption, context))


def asks_to_undo_an_import(text: str) -> bool:
    """No tool does that, so it is no reading: the chat offers the import's own button."""
    return any(find_frames(clean(text), "importing"))


def guess_category(
    text: str,
    *,
    locale: str,
    categories: Sequence[KnownCategory] = (),
    income: bool = False,
    taught: tuple[Term, ...] = (),
    exact: bool = False,
) -> str | None:
    """A built-in category's key, or the name of one that the user made. `exact` is for text that has no typos."""
    for known in categories:
        if known.is_income == income and folded(known.name) == folded(text):
            return known.key or known.name
    lexicon = lexicon_with(locale, taught)
    categoriser, words = Categoriser(lexicon, categories), find_words(clean(text), lexicon)
    if exact:
        return categoriser.exact([word for word in words if word.text], income=income)
    return categoriser.guess(words, income=income)


def _propose(message: Message) -> dict[str, Candidate]:
    candidates = {rule.__name__: candidate for rule in RULES if (candidate := rule(message))}
    return candidates or {"give_up": unknown("not_understood", Fit.NONE)}


def _read_in_parts(message: Message) -> Candidate | None:
    """As in "saqué 40 lucas del cajero y gasté 3 lucas en pan", if each part makes sense by itself."""
    ranked = [rank(_propose(part)) for part in find_parts(message)]
    winners = [winner for _, winner in ranked]
    is_a_plain_list = all(rule == record.__name__ for rule, _ in ranked)  # which that rule reads better as a whole
    if is_a_plain_list or any(winner.fit not in _STANDS_ALONE for winner in winners):
        return None
    calls = tuple(call for winner in winners for call in winner.calls)
    return Candidate(calls, Fit.IN_PARTS, needs_yes=any(winner.needs_yes for winner in winners))


def _read_before_a_reminder(message: Message) -> Candidate | None:
    """As in "gasté 5 lucas en pan y recuérdame pagar la luz mañana"."""
    request = Request.find(message.text, message.context.locale)
    if not (request and request.said_before and request.subject and message.amounts):
        return None
    alone = replace(message.context, pending=None, previous=None)
    parts = [Message.read(text, alone) for text in (request.said_before, request.from_the_request_on)]
    first, second = (rank(_propose(part))[1] for part in parts)
    if first.fit not in _STANDS_ALONE or second.fit != Fit.DICTATED:
        return None
    return Candidate(first.calls + second.calls, Fit.DICTATED, needs_yes=first.needs_yes or second.needs_yes)
