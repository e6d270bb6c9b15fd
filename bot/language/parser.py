"""The package's three entry points, and the one function that chooses between readings."""

from collections.abc import Mapping, Sequence

from bot.language.categories import Categoriser
from bot.language.cues import Cue
from bot.language.lexicon import lexicon_for
from bot.language.message import Message
from bot.language.rules import RULES
from bot.language.rules.candidate import Candidate, Fit, unknown
from bot.language.rules.correcting import correction_call
from bot.language.rules.patches import read_patch
from bot.language.tokens import clean, spelling
from bot.language.types import Context, KnownCategory, Reading, RecentEntry
from bot.language.words import find_words

_DOUBTFUL_CONFIDENCE = 0.5


def parse(text: str, context: Context) -> Reading:
    """What a message means. Any text has a reading, if only `unknown`."""
    message = Message.read(text, context)
    candidates = {rule.__name__: candidate for rule in RULES if (candidate := rule(message))}
    return _rank(candidates or {"give_up": unknown("not_understood", Fit.NONE)})


def parse_correction(text: str, context: Context, entry: RecentEntry) -> Reading | None:
    """Read the text as a correction of this entry, whether or not it is worded as one."""
    message = Message.read(text, context)
    if message.is_question or message.row.has(Cue.CANCEL, Cue.DELETE, Cue.UNDO):
        return None
    patch = read_patch(message, message.row, entry)
    return _rank({"rewrite": Candidate(correction_call(patch, entry), Fit.AMENDED)}) if patch else None


def guess_category(
    text: str, *, locale: str, categories: Sequence[KnownCategory] = (), income: bool = False
) -> str | None:
    """A built-in category's key, or the name of one that the user made."""
    for known in categories:
        if known.is_income == income and spelling(known.name) == spelling(text):
            return known.key or known.name
    lexicon = lexicon_for(locale)
    return Categoriser(lexicon, categories).guess(find_words(clean(text), lexicon), income=income)


def _rank(candidates: Mapping[str, Candidate]) -> Reading:
    """The best fit wins. A tie between readings that differ is offered, and not acted on."""
    rule, best = max(candidates.items(), key=lambda named: named[1].fit)
    is_tied = any(other.fit == best.fit and other.calls != best.calls for other in candidates.values())
    needs_yes = bool(best.calls) and (best.needs_yes or is_tied)
    confidence = _DOUBTFUL_CONFIDENCE if needs_yes else best.fit / 100
    return Reading(best.calls, confidence, rule, needs_yes=needs_yes, answers_pending=best.answers_pending)
