"""Where feedback comes in, and where a change is let through."""

from functools import partial

from django.db import transaction

from accounts.errors import Conflict
from accounts.models import User
from bot.learning import changes, corrections, freshness, model_access, proposing, readings, replays, tasks
from bot.learning.cases import CONFIRMED, CORRECTED, Case
from bot.models import EvaluationCase, Proposal, ProposalStatus, Replay, ReplayStatus
from bot.pipeline.dispatch import dispatcher
from inbox.exports import GROUP_PREFIX, NEVER_TRAINED_ON
from inbox.models import ChatMessage, Feedback, Rating
from inbox.redaction import Redactor


def learn_from(feedback: Feedback) -> Proposal | None:
    """Make a case of a reviewer's feedback, and propose the change that it calls for.

    Later feedback on the same reply replaces what the earlier made. A user's own thumbs teach nothing, and nor does
    a group, whose session does not say whose consent counts.
    """
    reply, user = feedback.message, feedback.message.session.user
    if not (feedback.by_staff and user and user.allows_training) or reply.session_id.startswith(GROUP_PREFIX):
        return None
    is_correction = feedback.right_calls is not None
    if not is_correction and any(each.right_calls is not None for each in reply.feedback.filter(by_staff=True)):
        return None  # another reviewer's rating takes back no correction
    redactor = corrections.redactor_for(user, reply)
    right = feedback.right_calls if is_correction else readings.calls_in(reply.trace)
    case = corrections.case_for(reply, user, right, redactor, kind=CORRECTED if is_correction else CONFIRMED)
    if not case:
        return None
    proposal = _proposal(feedback, case, redactor)
    is_known_right = is_correction or (feedback.rating == Rating.GOOD and _holds_in_any_book(case, reply))
    with transaction.atomic():
        proposal = _keep(reply, case, proposal, is_replayed=is_known_right)
        # One that asks a model costs money, and waits for an admin.
        if proposal and not (proposal.is_for_the_model and model_access.is_set_up()):
            replay(proposal)
    return proposal


def replay(proposal: Proposal) -> None:
    replays.queue(proposal)
    transaction.on_commit(partial(dispatcher.wake, tasks.run_replays))


@transaction.atomic
def propose_again(proposal: Proposal) -> None:
    changes.reopen(proposal)
    replay(proposal)


def has_finished(replay: Replay) -> bool:
    """With an outcome on which an admin can decide. One that failed has none."""
    return replay.status in (ReplayStatus.DONE, ReplayStatus.UNMEASURED)


@transaction.atomic
def approve(proposal: Proposal, admin: User, *, replay_id: int, acknowledged: bool = False) -> None:
    """`replay_id` is the replay that the admin saw. One that is not clean needs their acknowledgement."""
    changes.lock()
    proposal = Proposal.objects.select_for_update().get(pk=proposal.pk)
    if proposal.status != ProposalStatus.OPEN:
        raise Conflict("Someone has already decided on this change.")
    seen = Replay.objects.filter(pk=replay_id, proposal=proposal).first()
    if not seen or not has_finished(seen):
        raise Conflict("Not approved: as it stands now, this change has yet to finish a replay.", reason="no_replay")
    if not freshness.is_fresh(seen):
        raise Conflict("The cases, or what is in use, have changed since that replay.", reason="stale")
    if seen.broken and not acknowledged:
        raise Conflict("This change breaks earlier cases. To approve it, acknowledge that.", reason="breaks")
    if seen.status == ReplayStatus.UNMEASURED and not acknowledged:
        raise Conflict("This change could not be measured. To approve it, acknowledge that.", reason="unmeasured")
    changes.apply(proposal, admin)


def _proposal(feedback: Feedback, case: Case, redactor: Redactor) -> Proposal | None:
    reply = feedback.message
    may_show_model = reply.session.channel not in NEVER_TRAINED_ON
    if feedback.right_calls is not None and not _was_read_so(reply, case, redactor):
        if entry := proposing.vocabulary_entry(case):
            return entry
        # What the parser reads rightly by itself, and no model overruled, went wrong in that user's own book.
        is_general = len(case.turns) == 1 and (_used_model(reply) or not proposing.is_read_rightly(case))
        return proposing.example(case) if may_show_model and is_general else None
    note, better_reply = redactor.text(feedback.note).strip(), redactor.text(feedback.better_reply).strip()
    if feedback.rating == Rating.BAD and may_show_model and (better_reply or (note and _used_model(reply))):
        return proposing.guidance(case.turns[-1].say, note, better_reply)
    return None


def _was_read_so(reply: ChatMessage, case: Case, redactor: Redactor) -> bool:
    last = case.turns[-1]
    right, made = last.right_calls, redactor.data(readings.calls_in(reply.trace))
    return readings.agrees(right, made, today=(last.at or case.now).date(), currency=case.home_currency)


def _used_model(reply: ChatMessage) -> bool:
    return bool(reply.trace and reply.trace.llm_calls)


def _holds_in_any_book(case: Case, reply: ChatMessage) -> bool:
    """A good reading that leant on the user's own accounts or rules would only ever fail in an empty book."""
    has_calls = len(case.turns) == 1 and bool(case.turns[0].calls)
    return has_calls and (_used_model(reply) or proposing.is_read_rightly(case))


def _keep(reply: ChatMessage, case: Case, proposal: Proposal | None, *, is_replayed: bool) -> Proposal | None:
    earlier = EvaluationCase.objects.filter(reply=reply).first()
    if proposal:
        same = {name: getattr(proposal, name) for name in ("kind", "text", "meaning", "locale")}
        twins = Proposal.objects.filter(**same, status=ProposalStatus.OPEN)
        proposal = next((twin for twin in twins if twin.calls == proposal.calls), proposal)
        if not proposal.pk:
            proposal.save()
    if proposal or is_replayed:
        columns = {"conversation": case.as_json(), "is_active": is_replayed}
        was_approved = earlier and earlier.proposal and earlier.proposal.status == ProposalStatus.APPROVED
        columns |= {} if was_approved and not proposal else {"proposal": proposal}
        EvaluationCase.objects.update_or_create(reply=reply, defaults=columns)
    elif earlier:
        earlier.delete()
    if earlier and earlier.proposal_id:
        Proposal.objects.filter(pk=earlier.proposal_id, status=ProposalStatus.OPEN, cases=None).delete()
    return proposal
