from typing import Any

from django.contrib import admin
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth import admin as auth_admin
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.html import format_html

from accounts import invitations, sign_ins
from accounts.errors import RateLimited
from accounts.models import ChannelLink, Invitation, User


class ThrottledLoginForm(AdminAuthenticationForm):
    def clean(self) -> dict[str, Any]:
        try:
            with sign_ins.counting_attempt(self.cleaned_data.get("username", "")):
                cleaned = super().clean()
                if not self.get_user():  # an empty password is never checked, and must not clear the count
                    raise self.get_invalid_login_error()
        except RateLimited as error:
            raise ValidationError(error.message) from error
        return cleaned


admin.site.login_form = ThrottledLoginForm


class ChannelLinkInline(admin.TabularInline[ChannelLink, User]):
    model = ChannelLink
    readonly_fields = ["channel", "external_id", "created_at"]
    max_num = 0  # a chat is linked only from that chat


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):
    list_display = ["email", "full_name", "locale", "plan", "is_staff", "is_active", "date_joined"]
    list_filter = ["plan", "locale", "is_staff", "is_active"]
    search_fields = ["email", "full_name"]
    ordering = ["email"]
    readonly_fields = ["date_joined", "last_login"]
    inlines = [ChannelLinkInline]
    fieldsets = [
        (None, {"fields": ["email", "password", "full_name", "nickname", "plan"]}),
        ("Preferences", {"fields": ["locale", "timezone", "currency", "unified_balance"]}),
        ("Assistant", {"fields": ["assistant_name", "tone", "intensity", "emoji", "address", "notifications"]}),
        ("Access", {"fields": ["is_active", "is_staff", "is_superuser", "groups", "date_joined", "last_login"]}),
    ]
    add_fieldsets = [(None, {"fields": ["email", "full_name", "locale", "usable_password", "password1", "password2"]})]

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        """Deleting the row would leave their book behind with no member. Deactivate them instead."""
        return False


@admin.register(Invitation)
class InvitationAdmin(admin.ModelAdmin[Invitation]):
    list_display = ["__str__", "expires_at"]

    def has_change_permission(self, request: HttpRequest, obj: Invitation | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Invitation, form: Any, change: bool) -> None:
        link = invitations.issue(obj)
        self.message_user(request, format_html("Send this link, which is shown only once: <code>{}</code>", link))
