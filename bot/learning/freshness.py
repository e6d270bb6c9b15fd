"""Whether a replay still tells the truth about its proposal.

Only what could change its outcome makes it stale. Otherwise a reviewer at work would keep every approval out.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any

from accounts.regions import REGIONS
from bot.language import teaching
from bot.learning import changes, evaluation, model_access
from bot.learning.cases import CONFIRMED, Case
from bot.learning.touching import touched_by
from bot.llm import prompts
from bot.models import ModelExample, Proposal, Replay, VocabularyEntry
from bot.tools import vocabulary


def is_fresh(replay: Replay) -> bool:
    cases = evaluation.evaluation_set(with_model=replay.proposal.is_for_the_model)
    return replay.fingerprint == fingerprint(replay.proposal, cases)


def fingerprint(proposal: Proposal, cases: Sequence[Case]) -> str:
    entry = changes.entry_of(proposal)
    grounds = list(_grounds_of_a_word(entry, cases)) if entry else _grounds_for_the_model(cases)
    change = proposal.kind, proposal.text, proposal.meaning, proposal.calls, proposal.locale
    text = json.dumps([change, grounds], sort_keys=True, default=_plain)
    return hashlib.sha256(text.encode()).hexdigest()


def _grounds_of_a_word(entry: VocabularyEntry, cases: Sequence[Case]) -> Iterator[Any]:
    taught = {locale: vocabulary.taught_in(locale) for locale in REGIONS}
    for case, is_touched in zip(cases, touched_by(entry, cases), strict=True):
        if is_touched:
            yield case.as_json()
            for turn in case.turns:
                words = teaching.words_of(turn.say, case.locale, taught[case.locale])
                yield [(word, astuple(meaning)) for word, meaning in words]


def _grounds_for_the_model(cases: Sequence[Case]) -> list[Any]:
    return [
        [case.as_json() for case in cases if case.kind != CONFIRMED],
        list(VocabularyEntry.objects.order_by("pk").values_list("phrase", "table", "value", "locale")),
        list(ModelExample.objects.filter(is_active=True).order_by("pk").values_list("text", "calls", "locale")),
        prompts.current().text,
        model_access.identity(),
    ]


def _plain(value: object) -> object:
    """A set's order differs from one process to the next."""
    return sorted(value) if isinstance(value, frozenset) else str(value)
