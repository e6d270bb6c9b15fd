from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth import admin as auth_admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from accounts import google_accounts, invitations, second_factor, sign_ins
from accounts.devices import UNKNOWN, device_of
from accounts.errors import TallyError
from accounts.models import ChannelLink, Invitation, User


class LoginForm(AdminAuthenticationForm):
    """Django's own, with the throttle and the second factor of any other sign-in."""

    code = forms.CharField(
        label="Authenticator code, if you use one",
        required=False,
        max_length=40,
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "style": "box-sizing: border-box; width: 100%; padding: 8px"}
        ),
    )

    def clean(self) -> dict[str, Any]:
        try:
            sign_ins.limit_address(device_of(self.request) if self.request else UNKNOWN)
            with sign_ins.counting_attempt(self.cleaned_data.get("username", "")):
                cleaned = super().clean()
                if not isinstance(user := self.get_user(), User):  # an empty password must not clear the count
                    raise self.get_invalid_login_error()
            second_factor.check_staff(user)
            second_factor.check(user, self.cleaned_data.get("code", ""))
        except TallyError as error:
            raise ValidationError(error.message) from error
        return cleaned


admin.site.login_form = LoginForm
admin.site.login_template = "admin/accounts/login.html"


class ChannelLinkInline(admin.TabularInline[ChannelLink, User]):
    model = ChannelLink
    readonly_fields = ["channel", "external_id", "created_at"]
    max_num = 0  # a chat is linked only from that chat


class UserAdmin(auth_admin.UserAdmin[User]):
    """Registered by `bot`, which can also delete all of a user's data."""

    list_display = ["email", "full_name", "locale", "plan", "is_staff", "is_active", "date_joined"]
    list_filter = ["plan", "locale", "is_staff", "is_active"]
    search_fields = ["email", "full_name"]
    ordering = ["email"]
    readonly_fields = ["date_joined", "last_login", "has_second_factor", "google"]
    actions = ["end_sign_ins"]
    inlines = [ChannelLinkInline]
    fieldsets = [
        (None, {"fields": ["email", "password", "full_name", "nickname", "plan"]}),
        ("Preferences", {"fields": ["locale", "timezone", "currency", "unified_balance"]}),
        ("Assistant", {"fields": ["assistant_name", "tone", "intensity", "emoji", "address", "notifications"]}),
        ("Access", {"fields": ["is_active", "is_staff", "is_superuser", "groups"]}),
        ("Signing in", {"fields": ["has_second_factor", "google", "date_joined", "last_login"]}),
    ]
    add_fieldsets = [(None, {"fields": ["email", "full_name", "locale", "usable_password", "password1", "password2"]})]

    @admin.display(boolean=True, description="Second factor")
    def has_second_factor(self, user: User) -> bool:
        return second_factor.is_on(user)

    def google(self, user: User) -> str:
        return google_accounts.email_of(user) or "Not connected"

    @admin.action(description="End their sign-ins", permissions=["change"])
    def end_sign_ins(self, request: HttpRequest, users: QuerySet[User]) -> None:
        self.message_user(request, f"Sign-ins ended: {sum(map(sign_ins.end_all, users))}.")


@admin.register(Invitation)
class InvitationAdmin(admin.ModelAdmin[Invitation]):
    list_display = ["__str__", "expires_at"]

    def has_change_permission(self, request: HttpRequest, obj: Invitation | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Invitation, form: Any, change: bool) -> None:
        link = invitations.issue(obj)
        self.message_user(request, format_html("Send this link, which is shown only once: <code>{}</code>", link))
