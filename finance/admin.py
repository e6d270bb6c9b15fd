"""Staff can read a ledger, and never change one."""

from typing import Any

from django.contrib import admin

from accounts.read_only_admin import ReadOnlyMixin
from finance import balances
from finance.models import (
    Account,
    Book,
    Budget,
    Category,
    DailyRate,
    Entry,
    EntryChange,
    Goal,
    GoalAddition,
    InstalmentPlan,
    Membership,
    OwnRate,
    PlanChange,
    Recurring,
    Rule,
    StatedBalance,
)


class MembershipInline(ReadOnlyMixin, admin.TabularInline[Membership, Book]):
    model = Membership
    fk_name = "book"


class AccountInline(ReadOnlyMixin, admin.TabularInline[Account, Book]):
    model = Account
    fields = ["name", "kind", "removed_at"]
    show_change_link = True


@admin.register(Book)
class BookAdmin(ReadOnlyMixin, admin.ModelAdmin[Book]):
    list_display = ["__str__", "currency", "created_at"]
    search_fields = ["memberships__user__email"]
    inlines = [MembershipInline, AccountInline]


class ChangeInline(ReadOnlyMixin, admin.TabularInline[EntryChange, Entry]):
    model = EntryChange
    fields = ["created_at", "kind", "user", "before", "after"]


@admin.register(Entry)
class EntryAdmin(ReadOnlyMixin, admin.ModelAdmin[Entry]):
    list_display = ["date", "type", "amount", "category", "description", "account", "author", "source", "deleted_at"]
    list_filter = ["type", "source"]
    list_select_related = ["category", "account", "author"]
    search_fields = ["description", "author__email"]
    inlines = [ChangeInline]


class _BookPartAdmin(ReadOnlyMixin, admin.ModelAdmin[Any]):
    list_filter = [("removed_at", admin.EmptyFieldListFilter)]
    search_fields = ["book__memberships__user__email"]


class StatedBalanceInline(ReadOnlyMixin, admin.TabularInline[StatedBalance, Account]):
    model = StatedBalance


@admin.register(Account)
class AccountAdmin(_BookPartAdmin):
    list_display = ["name", "book", "kind", "balance", "is_debt", "closing_day", "due_day", "interest_rate"]
    list_filter = ["kind", "is_debt", *_BookPartAdmin.list_filter]
    list_select_related = ["book"]
    list_per_page = 25  # each balance is a few queries
    inlines = [StatedBalanceInline]

    def balance(self, account: Account) -> str:
        total = balances.balance(account.book, account)
        return " + ".join(map(str, [total.amount, *total.unconverted]))


class AdditionInline(ReadOnlyMixin, admin.TabularInline[GoalAddition, Goal]):
    model = GoalAddition


admin.site.register(Category, _BookPartAdmin, list_display=["name", "book", "type", "parent", "key"])
admin.site.register(Budget, _BookPartAdmin, list_display=["__str__", "book", "category", "amount_minor", "rollover"])
admin.site.register(
    Goal, _BookPartAdmin, list_display=["name", "book", "target_minor", "target_date"], inlines=[AdditionInline]
)
admin.site.register(
    InstalmentPlan, _BookPartAdmin, list_display=["name", "account", "count", "amount_minor", "first_due"]
)
admin.site.register(Recurring, _BookPartAdmin, list_display=["name", "book", "amount", "frequency", "next_reminder"])
admin.site.register(Rule, _BookPartAdmin, list_display=["merchant", "book", "category", "proposed"])
admin.site.register(OwnRate, _BookPartAdmin, list_display=["__str__", "book", "rate"])


@admin.register(DailyRate)
class DailyRateAdmin(ReadOnlyMixin, admin.ModelAdmin[DailyRate]):
    list_display = ["__str__", "rate", "source", "source_date"]
    list_filter = ["base", "quote"]


@admin.register(PlanChange)
class PlanChangeAdmin(ReadOnlyMixin, admin.ModelAdmin[PlanChange]):
    list_display = ["__str__", "book", "user", "created_at", "undone_at"]
    search_fields = ["user__email"]
