"""What a user sees of their own account, and may change."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from accounts import google_accounts, second_factor
from accounts.api.serializers import UserSerializer
from accounts.models import User

_PREFERENCES = [
    *("assistant_name", "tone", "intensity", "emoji", "address"),
    *("notifications", "unified_balance", "allows_training"),
]


class ProfileSerializer(UserSerializer, serializers.ModelSerializer[User]):
    has_password = serializers.BooleanField(source="has_usable_password")
    second_factor = serializers.SerializerMethodField()
    google = serializers.SerializerMethodField(help_text="The email of the Google account that is connected.")

    class Meta:
        model = User
        fields = [*UserSerializer._declared_fields, *_PREFERENCES, "has_password", "second_factor", "google"]

    def get_second_factor(self, user: User) -> bool:
        return second_factor.is_on(user)

    def get_google(self, user: User) -> str | None:
        return google_accounts.email_of(user)


class ProfileChangeSerializer(serializers.ModelSerializer[User]):
    fullName = serializers.CharField(source="full_name", max_length=150, required=False)

    class Meta:
        model = User
        fields = ["fullName", "nickname", "locale", "timezone", *_PREFERENCES]
        extra_kwargs = {"timezone": {"allow_blank": False, "help_text": "Such as America/Santiago."}}

    def validate(self, changes: dict[str, Any]) -> dict[str, Any]:
        if unknown := sorted(self.initial_data.keys() - self.fields.keys()):
            raise serializers.ValidationError({unknown[0]: _("This field cannot be changed here.")})
        return changes

    def update(self, user: User, changes: dict[str, Any]) -> User:
        for name, value in changes.items():
            setattr(user, name, value)
        user.save(update_fields=changes)  # and no other: their plan or password may have changed meanwhile
        return user
