"""The evaluation set, and the bot's score on it."""

from collections.abc import Sequence

from django.db.models import QuerySet

from bot.learning import model_access, playing, scratch
from bot.learning.cases import FOR_A_MODEL, Case, starter_set
from bot.learning.judging import Verdict
from bot.models import EvaluationCase

_SECONDS_TO_START = 120
_SECONDS_A_TURN = 5
_SECONDS_A_MODEL_TURN = 60


def stored_cases() -> QuerySet[EvaluationCase]:
    """Those that are replayed. Someone who opts out takes their cases with them."""
    active = EvaluationCase.objects.filter(is_active=True).order_by("pk")
    return active.exclude(reply__session__user__allows_training=False)


def case_id(pk: int) -> str:
    return f"case-{pk}"


def evaluation_set(*, with_model: bool) -> list[Case]:
    has_model = with_model and model_access.is_set_up()
    starters = [case for case in starter_set() if has_model or case.kind != FOR_A_MODEL]
    stored = stored_cases().values_list("pk", "conversation")
    return [*starters, *(Case.model_validate(each | {"id": case_id(pk)}) for pk, each in stored)]


def evaluate(cases: Sequence[Case], *, with_model: bool) -> list[Verdict]:
    """Play the cases on scratch data, with everything that has been approved."""
    return scratch.run(playing.play_all, cases, with_model=with_model, seconds=time_allowed(cases, with_model))


def time_allowed(cases: Sequence[Case], with_model: bool) -> float:
    turns = sum(len(case.turns) for case in cases)
    return _SECONDS_TO_START + turns * (_SECONDS_A_MODEL_TURN if with_model else _SECONDS_A_TURN)
