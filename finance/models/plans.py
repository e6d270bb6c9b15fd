"""What a book intends: budgets, goals, instalments, recurring entries and rules. Amounts are in its currency."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from finance.models.books import LIVE, Account, Book, Category, Named, Removable
from finance.models.entries import EntryType
from finance.money import Money


class BudgetPeriod(models.TextChoices):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    PAY_CYCLE = "pay_cycle"


class Budget(Removable):
    book = models.ForeignKey(Book, models.CASCADE, related_name="budgets")
    period = models.CharField(max_length=10, choices=BudgetPeriod)
    category = models.ForeignKey(Category, models.CASCADE, null=True, blank=True, related_name="budgets")
    is_cap = models.BooleanField(
        default=False, help_text="The variable cap: it counts VARIABLE alone, and holds until a later one starts."
    )
    amount_minor = models.BigIntegerField()
    rollover = models.BooleanField(default=False)
    starts_on = models.DateField()
    ends_on = models.DateField(null=True, blank=True, help_text="For a cap that was lifted.")
    carried_minor = models.BigIntegerField(default=0, help_text="What had rolled over when this amount started.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                "book",
                "period",
                Coalesce("category", 0, output_field=models.BigIntegerField()),
                condition=LIVE & Q(is_cap=False),
                name="budget_scope_once",
            ),
            models.UniqueConstraint(
                fields=["book", "starts_on"], condition=LIVE & Q(is_cap=True), name="cap_month_once"
            ),
        ]

    def __str__(self) -> str:
        return "Variable cap" if self.is_cap else f"{self.get_period_display()} budget"


class Goal(Named):
    book = models.ForeignKey(Book, models.CASCADE, related_name="goals")
    target_minor = models.BigIntegerField()
    target_date = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["book", "folded_name"], condition=LIVE, name="goal_name_once")]


class GoalAddition(Removable):
    goal = models.ForeignKey(Goal, models.CASCADE, related_name="additions")
    amount_minor = models.BigIntegerField(help_text="Negative for money taken out.")
    date = models.DateField()

    def __str__(self) -> str:
        return f"Addition on {self.date}"


class InstalmentPlan(Named):
    """The rest of a plan that was under way before Tally knew of it. A purchase holds its own count."""

    book = models.ForeignKey(Book, models.CASCADE, related_name="instalment_plans")
    account = models.ForeignKey(Account, models.RESTRICT, related_name="instalment_plans")
    count = models.PositiveSmallIntegerField()
    amount_minor = models.BigIntegerField(help_text="Each instalment.")
    first_due = models.DateField()
    date = models.DateField(help_text="From when it counts as owed.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]


class Frequency(models.TextChoices):
    WEEKLY = "weekly"
    BIWEEKLY = "biweekly"
    SEMIMONTHLY = "semimonthly", "The 15th and the last day"
    MONTHLY = "monthly"
    YEARLY = "yearly"


class Recurring(Named):
    book = models.ForeignKey(Book, models.CASCADE, related_name="recurring")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    type = models.CharField(max_length=10, choices=EntryType)
    amount_minor = models.BigIntegerField(help_text="In its own currency.")
    currency = models.CharField(max_length=3)
    category = models.ForeignKey(Category, models.RESTRICT, null=True, blank=True, related_name="+")
    account = models.ForeignKey(Account, models.RESTRICT, related_name="+")
    to_account = models.ForeignKey(Account, models.RESTRICT, null=True, blank=True, related_name="+")
    frequency = models.CharField(max_length=15, choices=Frequency)
    day_of_month = models.PositiveSmallIntegerField(help_text="Kept apart, so that the 31st returns after February.")
    starts_on = models.DateField()
    ends_on = models.DateField(null=True, blank=True)
    auto_record = models.BooleanField(default=False, help_text="Record it on the day, without asking.")
    skipped = models.JSONField(default=list, blank=True, help_text="Dates that its author said to leave out.")
    next_reminder = models.DateField(null=True, blank=True, db_index=True)

    class Meta:
        ordering = ["id"]
        verbose_name = "recurring entry"
        verbose_name_plural = "recurring entries"
        constraints = [
            models.UniqueConstraint(fields=["book", "type", "folded_name"], condition=LIVE, name="recurring_name_once")
        ]

    @property
    def amount(self) -> Money:
        return Money(self.amount_minor, self.currency)


class Rule(Removable):
    """Files a merchant under a category."""

    book = models.ForeignKey(Book, models.CASCADE, related_name="rules")
    merchant = models.CharField(max_length=100, help_text="Whole words, without case or accents.")
    category = models.ForeignKey(
        Category, models.CASCADE, null=True, blank=True, related_name="rules", help_text="Empty until it is learned."
    )
    proposed = models.ForeignKey(
        Category, models.SET_NULL, null=True, blank=True, related_name="+", help_text="From one correction so far."
    )

    class Meta:
        ordering = ["merchant"]
        constraints = [models.UniqueConstraint(fields=["book", "merchant"], condition=LIVE, name="rule_merchant_once")]

    def __str__(self) -> str:
        return self.merchant
