"""Deleting a user in the admin takes all their data, as it does when they ask."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts import admin as accounts_admin
from accounts.models import User
from bot.pipeline.upkeep import account_deletion


@admin.register(User)
class UserAdmin(accounts_admin.UserAdmin):
    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        # Nobody deletes themselves here, and only an owner deletes an owner. So one owner always remains.
        is_spared = obj and (obj == request.user or (obj.is_superuser and not request.user.is_superuser))
        return not is_spared and super().has_delete_permission(request, obj)

    def get_deleted_objects(
        self, objs: Any, request: HttpRequest
    ) -> tuple[list[Any], dict[str, int], set[str], list[Any]]:
        """Django's own would list every entry and message, and refuse because staff may not change a ledger."""
        users: Iterable[User] = objs
        listed = [f"{user}, with their chats, files and book. A shared book keeps their entries." for user in users]
        spared = {f"user {user}" for user in users if not self.has_delete_permission(request, user)}
        return listed, {"users": len(listed)}, spared, []

    def delete_model(self, request: HttpRequest, obj: User) -> None:
        account_deletion.delete_account(obj)

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            account_deletion.delete_account(user)
