"""A book, and what its entries are filed under."""

from typing import Any, Self, TypeVar

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from finance import names

LIVE = Q(removed_at=None)

_Row = TypeVar("_Row", bound=models.Model)


class LiveQuerySet(models.QuerySet[_Row]):
    def live(self) -> Self:
        return self.filter(removed_at=None)


class Removable(models.Model):
    """Removed softly, so that the removal can be undone and no entry loses what it points to."""

    removed_at = models.DateTimeField(null=True, blank=True)

    objects = LiveQuerySet.as_manager()

    class Meta:
        abstract = True


class Book(models.Model):
    currency = models.CharField(max_length=3)
    language = models.CharField(max_length=10, help_text="In which Tally names the accounts that it makes.")
    # Null only while the book is being created.
    default_account = models.ForeignKey("Account", models.RESTRICT, null=True, related_name="+")
    week_start = models.PositiveSmallIntegerField(default=0, help_text="0 is Monday.")
    payday = models.PositiveSmallIntegerField(null=True, blank=True)
    quincenas = models.BooleanField(default=False, help_text="Pay cycles are the 1st to 15th and the 16th to the end.")
    instalments_in_budgets = models.BooleanField(default=False, help_text="Budgets count them as they fall due.")
    created_at = models.DateTimeField(default=timezone.now)

    # Relations that were empty when this instance was loaded, which saves asking again. See books.with_book.
    known_empty: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return f"Book {self.pk}"


class Membership(models.Model):
    """A user keeps one book at a time, and a book can have several members."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="membership")
    book = models.ForeignKey(Book, models.CASCADE, related_name="memberships")
    home_book = models.ForeignKey(
        Book, models.SET_NULL, null=True, blank=True, related_name="+", help_text="Their own, set aside on joining."
    )
    joined_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"User {self.user_id} in book {self.book_id}"


class BookInvitation(models.Model):
    """A one-use right to join a book. It is deleted when used."""

    book = models.ForeignKey(Book, models.CASCADE, related_name="invitations")
    invited_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    code_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation to book {self.book_id}"


class Named(Removable):
    name = models.CharField(max_length=names.MAX_LENGTH)
    folded_name = models.CharField(max_length=names.MAX_LENGTH, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.folded_name = names.fold(self.name)
        if "name" in (kwargs.get("update_fields") or ()):
            kwargs["update_fields"] = [*kwargs["update_fields"], "folded_name"]
        super().save(*args, **kwargs)


class AccountKind(models.TextChoices):
    BANK = "bank"
    CASH = "cash"
    CARD = "card"
    LOAN = "loan"
    PERSON = "person"

    @classmethod
    def owed(cls) -> tuple["AccountKind", ...]:
        """The kinds to which money can be owed."""
        return cls.CARD, cls.LOAN, cls.PERSON


class Priority(models.TextChoices):
    LOW = "LOW"
    MEDIUM = "MEDIUM"
    MEDIUM_HIGH = "MEDIUM_HIGH"
    HIGH = "HIGH"


class Account(Named):
    """Whatever holds money or is owed. Its balance is in the book's currency, and negative when the book owes."""

    book = models.ForeignKey(Book, models.CASCADE, related_name="accounts")
    kind = models.CharField(max_length=10, choices=AccountKind)
    nicknames = models.JSONField(default=list, blank=True)
    closing_day = models.PositiveSmallIntegerField(null=True, blank=True)
    due_day = models.PositiveSmallIntegerField(null=True, blank=True)
    is_debt = models.BooleanField(default=False, help_text="It was declared as a debt, with the terms below.")
    minimum_payment_minor = models.BigIntegerField(default=0)
    priority = models.CharField(max_length=15, choices=Priority, default=Priority.MEDIUM)
    do_not_accelerate = models.BooleanField(default=False)
    interest_rate = models.DecimalField(max_digits=7, decimal_places=3, default=0, help_text="Percent a year.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["book", "kind", "folded_name"], condition=LIVE, name="account_name_once"),
            models.CheckConstraint(condition=Q(kind__in=AccountKind.values), name="account_kind_known"),
        ]


class StatedBalance(Removable):
    """What someone said an account held. It covers the entries before `date`, and that day's up to `created_at`."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="stated_balances")
    balance_minor = models.BigIntegerField()
    date = models.DateField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Balance on {self.date}"


class CategoryType(models.TextChoices):
    VARIABLE = "VARIABLE"
    FIXED = "FIXED"
    DEBT = "DEBT"
    DONATION = "DONATION"
    SAVINGS = "SAVINGS"
    INCOME = "INCOME"


class Category(Named):
    book = models.ForeignKey(Book, models.CASCADE, related_name="categories")
    key = models.CharField(max_length=30, blank=True, help_text="Set on built-in categories, whatever their name.")
    type = models.CharField(max_length=10, choices=CategoryType)
    parent = models.ForeignKey("self", models.RESTRICT, null=True, blank=True, related_name="children")

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "categories"
        constraints = [
            # "Gifts" can be both spent and received.
            models.UniqueConstraint(
                fields=["book", "folded_name"], condition=Q(type="INCOME"), name="income_category_name_once"
            ),
            models.UniqueConstraint(
                fields=["book", "folded_name"], condition=~Q(type="INCOME"), name="spending_category_name_once"
            ),
            models.UniqueConstraint(fields=["book", "key"], condition=~Q(key=""), name="category_key_once"),
            models.CheckConstraint(condition=Q(type__in=CategoryType.values), name="category_type_known"),
        ]

    @property
    def is_income(self) -> bool:
        return self.type == CategoryType.INCOME
