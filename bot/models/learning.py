"""The learning loop: cases, the changes proposed from them, their replays, and the vocabulary that was approved."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from accounts import regions
from bot.models.prompts import ModelExample, PromptVersion
from bot.models.queue import InboundMessage
from inbox.models import ChatMessage


class VocabularyEntry(models.Model):
    """A phrase that the parser knows beyond its own files. Whoever changes these also renews the edition."""

    phrase = models.CharField(max_length=100)
    table = models.CharField(max_length=20, help_text="As in the vocabulary's files: thing, cues, scale and so on.")
    value = models.CharField(max_length=30)
    locale = models.CharField(max_length=10, blank=True, help_text="If empty, every locale.")

    class Meta:
        verbose_name_plural = "vocabulary entries"

    def __str__(self) -> str:
        return self.phrase


class VocabularyEdition(models.Model):
    """One row, whose token is new after every change to the vocabulary's entries."""

    token = models.UUIDField()

    def __str__(self) -> str:
        return str(self.token)


class ProposalKind(models.TextChoices):
    VOCABULARY = "vocabulary", "Vocabulary entry"
    EXAMPLE = "example", "Example for the model"
    GUIDANCE = "guidance", "Addition to the prompt"
    PROMPT = "prompt", "New prompt"


class ProposalStatus(models.TextChoices):
    OPEN = "open"
    APPROVED = "approved", "In use"
    REJECTED = "rejected"
    ROLLED_BACK = "rolled_back", "Rolled back"


class Proposal(models.Model):
    """A change to what the bot knows. It reaches nobody until an admin approves it."""

    kind = models.CharField(max_length=10, choices=ProposalKind)
    text = models.TextField(help_text="The phrase, the example's message, or the words for the prompt.")
    meaning = models.CharField(max_length=51, blank=True, help_text="A phrase's table and value, as in thing:food.")
    calls = models.JSONField(default=list, blank=True, help_text="An example's right reading.")
    locale = models.CharField(max_length=10, blank=True, choices=regions.locale_choices)
    status = models.CharField(max_length=11, choices=ProposalStatus, default=ProposalStatus.OPEN, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    # What approving it made, which is what a rollback takes away.
    entry = models.OneToOneField(VocabularyEntry, models.SET_NULL, null=True, blank=True, related_name="+")
    example = models.OneToOneField(ModelExample, models.SET_NULL, null=True, blank=True, related_name="+")
    prompt = models.ForeignKey(PromptVersion, models.SET_NULL, null=True, blank=True, related_name="+")
    replaced_prompt = models.ForeignKey(PromptVersion, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        verbose_name = "proposed change"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"

    @property
    def is_for_the_model(self) -> bool:
        return self.kind != ProposalKind.VOCABULARY


class EvaluationCase(models.Model):
    """A conversation with its right outcome, and with personal details replaced."""

    conversation = models.JSONField(help_text="In the format that `tally evaluate` reads.")
    reply = models.OneToOneField(
        ChatMessage, models.CASCADE, null=True, blank=True, related_name="+", help_text="The one that was reviewed."
    )
    proposal = models.ForeignKey(Proposal, models.SET_NULL, null=True, blank=True, related_name="cases")
    is_active = models.BooleanField("replayed", default=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Case {self.pk}"


class ReplayStatus(models.TextChoices):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    UNMEASURED = "unmeasured", "Could not be measured"
    FAILED = "failed"


class Replay(models.Model):
    """The evaluation set played without a proposal and with it. A proposal keeps only its latest."""

    proposal = models.OneToOneField(Proposal, models.CASCADE, related_name="replay")
    status = models.CharField(max_length=10, choices=ReplayStatus, default=ReplayStatus.WAITING, db_index=True)
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of the change, the cases and what was in use.")
    cases = models.PositiveIntegerField(default=0)
    right_before = models.PositiveIntegerField(default=0)
    right_after = models.PositiveIntegerField(default=0)
    cases_for_model = models.PositiveIntegerField(default=0, help_text="How many the language model read.")
    fixed = models.JSONField(default=list, blank=True)
    broken = models.JSONField(default=list, blank=True)
    unfixed = models.JSONField(default=list, blank=True, help_text="The proposal's own cases that are still wrong.")
    remark = models.TextField(blank=True, help_text="Why it failed, or could not be measured.")
    updated_at = models.DateTimeField(default=timezone.now, help_text="Also moved ahead while it runs.")

    def __str__(self) -> str:
        return f"Replay {self.pk}"


class TrialMessage(InboundMessage):
    """Gives the page that tests the bot a place in the admin. None is ever stored."""

    class Meta:
        proxy = True
        default_permissions = ()
        verbose_name_plural = "test the bot"
