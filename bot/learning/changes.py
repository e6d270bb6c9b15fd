"""Step 4: put a proposal in use, and take it back. Every process sees either from its next message."""

import re
import uuid

from django.db import transaction
from django.utils import timezone

from accounts.errors import Conflict
from accounts.models import User
from bot.llm import prompts
from bot.models import ModelExample, Proposal, ProposalKind, ProposalStatus, VocabularyEdition, VocabularyEntry


def entry_of(proposal: Proposal) -> VocabularyEntry | None:
    if proposal.kind != ProposalKind.VOCABULARY:
        return None
    table, _, value = proposal.meaning.partition(":")
    return VocabularyEntry(phrase=proposal.text, table=table, value=value, locale=proposal.locale)


def example_of(proposal: Proposal) -> ModelExample | None:
    if proposal.kind != ProposalKind.EXAMPLE:
        return None
    return ModelExample(text=proposal.text, calls=proposal.calls, locale=proposal.locale)


def prompt_of(proposal: Proposal) -> str | None:
    """The whole system instruction, as it would be."""
    if proposal.kind == ProposalKind.GUIDANCE:
        return prompts.current().text.rstrip() + _paragraph(proposal)
    return proposal.text if proposal.kind == ProposalKind.PROMPT else None


def lock() -> None:
    """Make whoever else is approving or rolling back wait for this transaction."""
    VocabularyEdition.objects.select_for_update().get_or_create(pk=1, defaults={"token": uuid.uuid4()})


@transaction.atomic
def teach(entry: VocabularyEntry) -> None:
    entry.save()
    _renew_edition()


@transaction.atomic
def forget(entry: VocabularyEntry) -> None:
    entry.delete()
    _renew_edition()


@transaction.atomic
def apply(proposal: Proposal, admin: User) -> None:
    """With no check on its replay: that is `loop.approve`'s."""
    _decide(proposal, admin, ProposalStatus.APPROVED, was=ProposalStatus.OPEN)
    if entry := entry_of(proposal):
        teach(entry)
        proposal.entry = entry
    elif example := example_of(proposal):
        example.save()
        proposal.example = example
    elif text := prompt_of(proposal):
        proposal.replaced_prompt = in_use if (in_use := prompts.current()).pk else None
        proposal.prompt = prompts.publish(text, note=f"Proposed change {proposal.pk}", author=admin)
    proposal.save(update_fields=["entry", "example", "prompt", "replaced_prompt"])


@transaction.atomic
def roll_back(proposal: Proposal, admin: User) -> None:
    lock()
    proposal.refresh_from_db()
    _decide(proposal, admin, ProposalStatus.ROLLED_BACK, was=ProposalStatus.APPROVED)
    if proposal.entry:
        forget(proposal.entry)
    elif proposal.example:
        proposal.example.delete()
    elif proposal.prompt:
        _take_out_of_prompt(proposal, admin)


def edit(proposal: Proposal, **columns: object) -> None:
    """One that someone has decided on meanwhile stays as they saw it."""
    Proposal.objects.filter(pk=proposal.pk, status=ProposalStatus.OPEN).update(**columns)


def reject(proposal: Proposal, admin: User) -> None:
    _decide(proposal, admin, ProposalStatus.REJECTED, was=ProposalStatus.OPEN)


def reopen(proposal: Proposal) -> None:
    closed = Proposal.objects.filter(pk=proposal.pk, status__in=[ProposalStatus.REJECTED, ProposalStatus.ROLLED_BACK])
    if not closed.update(status=ProposalStatus.OPEN, decided_by=None, decided_at=None):
        raise Conflict("Only a change that was rejected or rolled back can be proposed again.")


def _take_out_of_prompt(proposal: Proposal, admin: User) -> None:
    """Later additions stay, and going back to an earlier version revives none that was rolled back meanwhile."""
    in_use = prompts.current()
    if in_use == proposal.prompt:
        prompts.activate(proposal.replaced_prompt)
    elif proposal.kind == ProposalKind.PROMPT and (in_use.pk or 0) > (proposal.prompt_id or 0):
        raise Conflict(f"The prompt has changed since, and {in_use} is in use. Take that back first.")
    text = before = prompts.current().text
    additions = Proposal.objects.filter(kind=ProposalKind.GUIDANCE)
    standing = additions.filter(status=ProposalStatus.APPROVED).values("text")
    for addition in additions.filter(status=ProposalStatus.ROLLED_BACK).exclude(text__in=standing):
        text = re.sub(rf"{re.escape(_paragraph(addition))}(?=\n\n|\s*\Z)", "", text)
    if text != before:
        prompts.publish(text, note=f"Without proposed change {proposal.pk}", author=admin)


def _paragraph(proposal: Proposal) -> str:
    return f"\n\n{proposal.text}"


def _decide(proposal: Proposal, admin: User, status: ProposalStatus, *, was: ProposalStatus) -> None:
    undecided = Proposal.objects.filter(pk=proposal.pk, status=was)
    if not undecided.update(status=status, decided_by=admin, decided_at=timezone.now()):
        raise Conflict(f"This change is no longer {was.label.lower()}: someone has just decided on it.")
    proposal.status = status


def _renew_edition() -> None:
    VocabularyEdition.objects.update_or_create(pk=1, defaults={"token": uuid.uuid4()})
