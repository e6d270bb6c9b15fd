"""Staff can read a ledger, and never change one."""

from django.contrib import admin

from accounts.read_only_admin import ReadOnlyMixin
from finance.models import Account, Book, Category, Entry, EntryChange, Membership


class MembershipInline(ReadOnlyMixin, admin.TabularInline[Membership, Book]):
    model = Membership


class AccountInline(ReadOnlyMixin, admin.TabularInline[Account, Book]):
    model = Account


class CategoryInline(ReadOnlyMixin, admin.TabularInline[Category, Book]):
    model = Category


@admin.register(Book)
class BookAdmin(ReadOnlyMixin, admin.ModelAdmin[Book]):
    list_display = ["__str__", "currency", "created_at"]
    search_fields = ["memberships__user__email"]
    inlines = [MembershipInline, AccountInline, CategoryInline]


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
