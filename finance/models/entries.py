"""Entries, and the record of every change to a book."""

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from finance.models.books import Account, Book, Category, CategoryType
from finance.money import Money

MAX_DESCRIPTION = 499

_SPENDING_TYPES = [value for value in CategoryType.values if value != CategoryType.INCOME]


class EntryType(models.TextChoices):
    EXPENSE = "EXPENSE"
    INCOME = "INCOME"
    REFUND = "REFUND"
    TRANSFER = "TRANSFER"


class EntryQuerySet(models.QuerySet["Entry"]):
    def live(self) -> "EntryQuerySet":
        return self.filter(deleted_at=None)

    def with_names(self) -> "EntryQuerySet":
        return self.select_related("category", "account", "to_account")


class Entry(models.Model):
    book = models.ForeignKey(Book, models.CASCADE, related_name="entries")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="entries", db_index=False
    )
    type = models.CharField(max_length=10, choices=EntryType)
    amount_minor = models.BigIntegerField(help_text="As typed, in the minor unit of its own currency.")
    currency = models.CharField(max_length=3)
    value_minor = models.BigIntegerField(
        null=True, blank=True, help_text="The same in the book's currency. Empty while no rate is known."
    )
    awaits_rate = models.BooleanField(default=False, help_text="Its value is missing, or uses another day's rate.")
    cost_minor = models.BigIntegerField(null=True, blank=True, help_text="What its author said that it cost them.")
    cost_currency = models.CharField(max_length=3, blank=True)
    date = models.DateField(help_text="The day on which the money moved, in its author's zone.")
    category = models.ForeignKey(Category, models.RESTRICT, null=True, blank=True, related_name="entries")
    category_type = models.CharField(
        max_length=10, choices=CategoryType, blank=True, help_text="The category's, unless its author said otherwise."
    )
    account = models.ForeignKey(Account, models.RESTRICT, related_name="entries", db_index=False)
    to_account = models.ForeignKey(
        Account,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="transfers_in",
        db_index=False,
        help_text="Where a transfer goes, or the debt that an expense pays.",
    )
    description = models.CharField(max_length=MAX_DESCRIPTION, blank=True)
    # Both are words with a space on either side of each, so that LIKE finds one on either database.
    # Tags are a column, and not a table, so that they change and undo with the rest of the row.
    words = models.TextField(blank=True, editable=False, help_text="The description, without case or accents.")
    tags = models.TextField(blank=True)
    instalments = models.PositiveSmallIntegerField(null=True, blank=True)
    recurring = models.ForeignKey(
        "Recurring", models.SET_NULL, null=True, blank=True, related_name="entries", db_index=False
    )
    due_on = models.DateField(null=True, blank=True, help_text="Which of the recurring entry's dates it settles.")
    part_of = models.ForeignKey(
        "self",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="parts",
        db_index=False,
        help_text="The entry that it was split from.",
    )
    source = models.CharField(max_length=20, help_text="The way it came in, such as telegram, web or api.")
    thread = models.CharField(max_length=200, blank=True, help_text="The conversation in which it was made.")
    origin = models.CharField(max_length=200, blank=True, help_text="The message of that thread which began it.")
    created_at = models.DateTimeField(default=timezone.now)
    deleted_at = models.DateTimeField(null=True, blank=True)
    moved_at = models.DateTimeField(null=True, blank=True, help_text="When its author took it out of a shared book.")

    objects = EntryQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "entries"
        indexes = [
            # Holds every column that a period's totals read, so that they never visit the table.
            models.Index(
                fields=["book", "date", "type", "currency", "amount_minor", "value_minor", "deleted_at"],
                name="entry_totals",
            ),
            # A balance reads only its own account's entries, since it was last stated.
            models.Index(fields=["account", "date"], name="entry_of_account"),
            models.Index(fields=["author", "thread", "id"], name="entry_last_in_thread"),
            # Most entries have none of what follows, and so write to none of these.
            models.Index(fields=["to_account"], condition=Q(to_account__isnull=False), name="entry_to_account"),
            models.Index(fields=["recurring"], condition=Q(recurring__isnull=False), name="entry_of_recurring"),
            models.Index(fields=["part_of"], condition=Q(part_of__isnull=False), name="entry_is_a_part"),
            models.Index(fields=["book"], condition=Q(instalments__isnull=False), name="entry_in_instalments"),
            models.Index(fields=["book", "tags"], condition=Q(tags__gt=""), name="entry_with_tags"),
            models.Index(fields=["date"], condition=Q(awaits_rate=True), name="entry_awaits_rate"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(amount_minor__gt=0), name="entry_amount_positive"),
            models.CheckConstraint(
                condition=Q(type="TRANSFER", category=None, category_type="", to_account__isnull=False)
                | Q(type="INCOME", category__isnull=False, category_type="INCOME", to_account=None)
                | Q(type="REFUND", category__isnull=False, category_type__in=_SPENDING_TYPES, to_account=None)
                | Q(type="EXPENSE", category__isnull=False, category_type__in=_SPENDING_TYPES),
                name="entry_fits_its_type",
            ),
            models.CheckConstraint(condition=~Q(account=F("to_account")), name="transfer_has_two_accounts"),
        ]

    def __str__(self) -> str:
        return f"{self.date} {self.type} {self.amount}"

    @property
    def amount(self) -> Money:
        return Money(self.amount_minor, self.currency)

    @property
    def cost(self) -> Money | None:
        return None if self.cost_minor is None else Money(self.cost_minor, self.cost_currency)


class Share(models.Model):
    """One named person's equal part of a transfer to the several people who owe a bill."""

    entry = models.ForeignKey(Entry, models.CASCADE, related_name="shares")
    account = models.ForeignKey(Account, models.CASCADE, related_name="shares")
    position = models.PositiveSmallIntegerField()
    parts = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return f"Part {self.position + 1} of {self.parts}"


class ChangeKind(models.TextChoices):
    CREATED = "created"
    UPDATED = "updated"
    DELETED = "deleted"
    RESTORED = "restored"


class EntryChange(models.Model):
    entry = models.ForeignKey(Entry, models.CASCADE, related_name="changes")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="entry_changes", db_index=False
    )
    kind = models.CharField(max_length=10, choices=ChangeKind)
    before = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)
    batch = models.UUIDField(db_index=True, help_text="Shared by one message's or request's changes.")
    thread = models.CharField(max_length=200, blank=True)
    # One to one, so that the database refuses to undo a change twice.
    undoes = models.OneToOneField("self", models.CASCADE, null=True, blank=True, related_name="undone_by")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["user", "thread", "id"], name="change_last_in_thread")]

    def __str__(self) -> str:
        return f"Entry {self.entry_id} {self.kind}"


class PlanChange(models.Model):
    """A change to anything in a book but an entry: a budget, a goal, an account, a rule."""

    book = models.ForeignKey(Book, models.CASCADE, related_name="plan_changes")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    model = models.CharField(max_length=50, blank=True, help_text="Empty for a change that cannot be undone.")
    row_id = models.BigIntegerField(null=True, blank=True)
    kind = models.CharField(max_length=10, choices=ChangeKind)
    before = models.JSONField(default=dict, blank=True)
    after = models.JSONField(default=dict, blank=True)
    batch = models.UUIDField(db_index=True)
    thread = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    undone_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.model} {self.row_id} {self.kind}"
