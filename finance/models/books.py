"""A book, and what its entries are filed under."""

from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from finance import names


class Book(models.Model):
    currency = models.CharField(max_length=3)
    language = models.CharField(max_length=10, help_text="In which Tally names the accounts that it makes.")
    # Null only while the book is being created.
    default_account = models.ForeignKey("Account", models.RESTRICT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Book {self.pk}"


class Membership(models.Model):
    """A user keeps one book at a time, and a book can have several members."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="membership")
    book = models.ForeignKey(Book, models.CASCADE, related_name="memberships")
    joined_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"User {self.user_id} in book {self.book_id}"


class Named(models.Model):
    name = models.CharField(max_length=names.MAX_LENGTH)
    folded_name = models.CharField(max_length=names.MAX_LENGTH, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.folded_name = names.fold(self.name)
        super().save(*args, **kwargs)


class AccountKind(models.TextChoices):
    BANK = "bank"
    CASH = "cash"
    CARD = "card"
    LOAN = "loan"
    PERSON = "person"


class Account(Named):
    """Whatever holds money or is owed. Its balance is in the book's currency, and negative when the book owes."""

    book = models.ForeignKey(Book, models.CASCADE, related_name="accounts")
    kind = models.CharField(max_length=10, choices=AccountKind)
    removed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["book", "kind", "folded_name"], name="account_name_once"),
            models.CheckConstraint(condition=Q(kind__in=AccountKind.values), name="account_kind_known"),
        ]


class StatedBalance(models.Model):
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
    removed_at = models.DateTimeField(null=True, blank=True)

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
