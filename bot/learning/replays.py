"""Step 3: play the evaluation set without a proposal and with it. A waiting row is the queue, as for messages."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts.connections import release_connection
from accounts.errors import TallyError
from bot.learning import changes, evaluation, model_access, playing, scratch
from bot.learning.freshness import fingerprint
from bot.learning.judging import Verdict
from bot.models import Proposal, ProposalStatus, Replay, ReplayStatus

logger = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 10
_TAKEN_FOR_DEAD = timedelta(seconds=60)
_AT_ONCE = 20
_NO_MODEL = "No language model is set up, and this change affects only what a model reads and writes."
_MODEL_UNUSED = "No case reached the language model, because the parser was sure of them all."


class _Interrupted(Exception):
    pass


def queue(proposal: Proposal) -> None:
    """A new row, so that one which is running now cannot finish as if it were this one."""
    with transaction.atomic():
        Proposal.objects.select_for_update().get(pk=proposal.pk)
        Replay.objects.filter(proposal=proposal).delete()
        Replay.objects.create(proposal=proposal)


def run_waiting(should_stop: Callable[[], bool] = lambda: False) -> None:
    """One process at a time works through them, and the proposals of a batch share the run without any."""
    while not should_stop() and (batch := _claim()):
        try:
            _run(batch, should_stop)
        except _Interrupted:
            _update(batch, status=ReplayStatus.WAITING)
        except Exception as error:
            logger.exception("A replay failed")
            remark = error.message if isinstance(error, TallyError) else f"{type(error).__name__}: see the log."
            _update(batch, status=ReplayStatus.FAILED, remark=remark)


def _claim() -> list[Replay]:
    alive = Q(status=ReplayStatus.RUNNING, updated_at__gt=timezone.now() - _TAKEN_FOR_DEAD)
    if Replay.objects.filter(alive).exists():
        return []
    unfinished = Replay.objects.filter(status__in=[ReplayStatus.WAITING, ReplayStatus.RUNNING]).exclude(alive)
    waiting = list(unfinished.filter(proposal__status=ProposalStatus.OPEN).select_related("proposal").order_by("pk"))
    alike = [each for each in waiting if _needs_model(each) == _needs_model(waiting[0])][:_AT_ONCE]
    claim = {"status": ReplayStatus.RUNNING, "updated_at": timezone.now()}
    return [each for each in alike if unfinished.filter(pk=each.pk).update(**claim)]


def _needs_model(replay: Replay) -> bool:
    """A word is tried on the parser alone, which costs nothing and gives the same answer every time."""
    return replay.proposal.is_for_the_model


def _run(batch: Sequence[Replay], should_stop: Callable[[], bool]) -> None:
    with_model = _needs_model(batch[0])
    cases = evaluation.evaluation_set(with_model=with_model)
    fingerprints = {replay.pk: fingerprint(replay.proposal, cases) for replay in batch}
    if with_model and not model_access.is_set_up():
        for replay in batch:
            _update([replay], status=ReplayStatus.UNMEASURED, remark=_NO_MODEL, fingerprint=fingerprints[replay.pk])
        return
    last_beat = time.monotonic()

    def beat() -> None:
        nonlocal last_beat
        if should_stop():
            raise _Interrupted
        if time.monotonic() - last_beat > _HEARTBEAT_SECONDS:
            last_beat = time.monotonic()
            _update(batch)
            release_connection()

    seconds = evaluation.time_allowed(cases, with_model) * (len(batch) + 1)
    candidates = [_candidate(replay.proposal) for replay in batch]
    before, afters = scratch.run(
        playing.compare, cases, candidates, with_model=with_model, seconds=seconds, while_waiting=beat
    )
    for replay, after in zip(batch, afters, strict=True):
        _update([replay], **_outcome(replay, before, after), fingerprint=fingerprints[replay.pk])


def _candidate(proposal: Proposal) -> playing.Candidate:
    return playing.Candidate(changes.entry_of(proposal), changes.example_of(proposal), changes.prompt_of(proposal))


def _outcome(replay: Replay, before: Sequence[Verdict], after: Sequence[Verdict]) -> dict[str, Any]:
    pairs = list(zip(before, after, strict=True))
    own = set(map(evaluation.case_id, replay.proposal.cases.values_list("pk", flat=True)))

    def told(holds: Callable[[Verdict, Verdict], bool]) -> list[dict[str, Any]]:
        return [{"before": asdict(was), "after": asdict(now)} for was, now in pairs if holds(was, now)]

    for_model = sum(now.llm_calls > 0 for now in after)
    remark = "" if for_model or not _needs_model(replay) else _MODEL_UNUSED
    if faults := [fault for was, now in pairs if (fault := was.model_fault or now.model_fault)]:
        remark = f"The model gave no answer in {len(faults)} of the cases: {faults[0]}"
    return {
        "status": ReplayStatus.UNMEASURED if remark else ReplayStatus.DONE,
        "remark": remark,
        "cases": len(pairs),
        "right_before": sum(was.is_right for was in before),
        "right_after": sum(now.is_right for now in after),
        "cases_for_model": for_model,
        "fixed": told(lambda was, now: now.is_right and not was.is_right),
        "broken": told(lambda was, now: now.is_worse_than(was)),
        "unfixed": told(lambda was, now: now.case_id in own and not now.is_right and not was.is_right),
    }


def _update(batch: Sequence[Replay], **columns: Any) -> None:
    running = Replay.objects.filter(pk__in=[replay.pk for replay in batch], status=ReplayStatus.RUNNING)
    running.update(**columns, updated_at=timezone.now())
