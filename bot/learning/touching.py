"""Which cases a taught word can reach."""

from collections.abc import Sequence

from accounts.regions import REGIONS
from bot.language import Term, teaching
from bot.learning.cases import Case
from bot.models import VocabularyEntry
from bot.tools import vocabulary


def touched_by(entry: VocabularyEntry, cases: Sequence[Case]) -> list[bool]:
    """For each case, whether the entry changes what any of its words means."""
    term = Term(entry.phrase, entry.table, entry.value)
    taught = {locale: vocabulary.taught_in(locale) for locale in REGIONS if entry.locale in ("", locale)}
    return [
        case.locale in taught
        and any(teaching.is_touched(turn.say, case.locale, taught[case.locale], term) for turn in case.turns)
        for case in cases
    ]
